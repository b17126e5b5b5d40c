-- Error of the early-warning magnitude (estimate less final Mw) over all updates, beside five baselines.
-- Filter on period and stage: each has an `all` row, and an STF of unknown date is in that period only.
WITH errors AS (
    SELECT
        catalog,
        estimator,
        CASE
            WHEN origin_year < 2010 THEN 'before 2010'
            WHEN origin_year < 2018 THEN '2010 to 2017'
            WHEN origin_year >= 2018 THEN 'after 2017'
        END AS dated,
        ['0-20%', '20-40%', '40-60%', '60-80%', '80-100%'][share_bin(duration_fraction, 5) + 1] AS fifth,
        estimated_mw - final_mw AS error,
        final_mw BETWEEN mw_low AND mw_high AS is_covered
    FROM warning_forecasts()
)
SELECT
    catalog,
    if(grouping(dated) = 1, 'all', dated) AS period,
    if(grouping(fifth) = 1, 'all', fifth) AS stage,
    estimator,
    count(*) AS n_updates,
    avg(error) AS bias_mw,
    stddev_samp(error) AS sd_mw,
    sqrt(avg(error * error)) AS rms_mw,
    avg(is_covered::INTEGER) AS coverage
FROM errors
GROUP BY catalog, estimator, CUBE (dated, fifth)
HAVING period IS NOT NULL AND stage IS NOT NULL
