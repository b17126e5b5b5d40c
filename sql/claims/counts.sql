-- How many Gaussian subevents earthquakes have.
WITH counted AS (
    SELECT *, n_subevents AS n, n_subevents > 0 AS has
    FROM paper_stfs
    JOIN stored.decompositions USING (stf_id, catalog)
    WHERE catalog = 'scardec' AND method = 'gaussian'
), groups AS (
    SELECT
        n,
        log10(moment_nm) AS x,
        has AND moment_nm < 4e19 AS small,
        has AND moment_nm >= 4e19 AS large,
        has AND is_paper_strike_slip AS strike,
        strike AND moment_nm < 1.68e19 AS small_strike,
        strike AND moment_nm >= 1.68e19 AS large_strike,
        has AND NOT is_paper_strike_slip AND stf_id <> 'scardec:20110311_054624' AS dip,  -- without Tohoku
        dip AND moment_nm >= 6e20 AS large_dip,
        dip AND moment_nm >= 5e20 AS wider_dip
    FROM counted
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('n_stfs', 'STFs in SCARDEC', 'Danré 2019 §2.1', '3395', count(*), count(*),
        guaranteed := 'No row is judged until the warehouse holds about this many.'),
    claimed('n_subevents', 'Gaussian subevents in all', 'Danré 2019 code', '11223', sum(n), count(*),
        remark := 'We follow the authors'' script, which fits ten samples where the paper says eleven.'),
    claimed('n_without', 'STFs without a subevent', 'Danré 2019 §3.2', '19', count(*) FILTER (n = 0), count(*)),
    claimed('two_or_more', 'STFs with two or more subevents (%)', 'Liu 2022 §3.1', '81',
        100 * avg((n > 1)::INTEGER), count(*)),
    claimed('mean_small', 'Mean count below 4e19 N m', 'Danré 2019 §3.1', '3.08',
        avg(n) FILTER (small), count_if(small)),
    claimed('mean_large', 'Mean count above 4e19 N m', 'Danré 2019 §3.1', '5.84',
        avg(n) FILTER (large), count_if(large)),
    claimed('growth_small_strike_slip', 'Count per decade, strike-slip below 1.68e19 N m', 'Danré 2019 §3.1', '2.5',
        regr_slope(n, x) FILTER (small_strike), count_if(small_strike),
        variant := 'For strike-slip earthquakes of all sizes', variant_value := regr_slope(n, x) FILTER (strike)),
    claimed('growth_large_strike_slip', 'Count per decade, strike-slip above 1.68e19 N m', 'Danré 2019 §3.1', '3.3',
        regr_slope(n, x) FILTER (large_strike), count_if(large_strike)),
    claimed('growth_large_dip_slip', 'Count per decade, dip-slip above 6e20 N m', 'Danré 2019 §3.1', '2.5',
        regr_slope(n, x) FILTER (large_dip), count_if(large_dip), remark := 'Tohoku is left out, as in the paper.',
        variant := 'From 5e20 N m', variant_value := regr_slope(n, x) FILTER (wider_dip))
]), recursive := true)
FROM groups
