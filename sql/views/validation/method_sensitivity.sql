-- How threshold and kernel change the results, over all STFs (Danré et al. 2019, Figures S2 and S5).
-- The slope is that of log10 subevent moment against log10 main-event moment. STFs out of a method's range are
-- left out, and so are, from the slope, the n_at_bound pulses that ended at a bound of the search.
WITH usual AS (
    SELECT stf_id, n_subevents FROM measured_fits() WHERE method = 'gaussian'
), counts AS (
    SELECT
        d.catalog,
        d.method,
        count(*) AS n_stfs,
        count(*) FILTER (d.n_subevents = 0) AS n_without_subevents,
        avg(d.n_subevents) AS mean_subevents,
        avg((d.n_subevents = usual.n_subevents)::INTEGER) AS same_count_share,
        median(d.misfit) AS median_misfit
    FROM measured_fits() AS d
    LEFT JOIN usual USING (stf_id)
    GROUP BY ALL
), fits AS (
    SELECT
        catalog,
        method,
        finite(regr_slope(log10(moment_nm), log10(main_moment_nm))) AS slope,
        count(*) FILTER (is_at_bound) AS n_at_bound
    FROM measured_subevents()
    GROUP BY ALL
)
SELECT catalog, method, kernel, threshold, counts.* EXCLUDE (catalog, method), slope, coalesce(n_at_bound, 0) AS n_at_bound
FROM counts
JOIN stored.methods USING (method)
LEFT JOIN fits USING (catalog, method)
ORDER BY ALL
