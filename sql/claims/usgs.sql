-- The Gaussian subevents of the USGS STFs. As in the authors' script, an STF of Mw 7 or less
-- with more than 10 subevents is left out.
WITH kept AS (
    SELECT stf_id, n_subevents, log10(moment_nm) AS x
    FROM stored.stfs AS s
    JOIN stored.decompositions USING (stf_id, catalog)
    WHERE s.catalog = 'usgs_2019' AND method = 'gaussian' AND n_subevents > 0 AND (mw > 7 OR n_subevents <= 10)
), counts AS (
    SELECT regr_slope(n_subevents, x) AS slope, corr(n_subevents, x) AS r, count(*) AS n FROM kept
), moments AS (
    SELECT regr_slope(log10(moment_nm), x) AS slope, corr(log10(moment_nm), x) AS r, count(*) AS n
    FROM measured_subevents()
    JOIN kept USING (stf_id)
    WHERE catalog = 'usgs_2019' AND method = 'gaussian' AND NOT is_at_bound
)
SELECT unnest(measured_on('usgs_2019', [
    claimed('usgs_moment_slope', 'USGS slope of log Ms against log M0', 'Danré 2019 Fig. S1', '0.87',
        moments.slope, moments.n),
    claimed('usgs_moment_r', 'USGS correlation of log Ms with log M0', 'Danré 2019 Fig. S1', '0.77',
        moments.r, moments.n),
    claimed('usgs_count_slope', 'USGS count per decade of M0', 'Danré 2019 Fig. S1', '1.7', counts.slope, counts.n),
    claimed('usgs_count_r', 'USGS correlation of the count with log M0', 'Danré 2019 Fig. S1', '0.39',
        counts.r, counts.n)
]), recursive := true)
FROM counts, moments
