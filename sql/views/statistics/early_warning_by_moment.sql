-- The errors of early_warning_skill, by the share of the final moment that is out at the update.
-- Filter on period and released_share: each has an `all` row.
WITH errors AS (
    SELECT
        catalog,
        unnest(periods) AS period,
        estimator,
        pow(10, 1.5 * (released_mw - final_mw)) AS share,
        CASE
            WHEN share < 0.1 THEN '0-10%'
            WHEN share < 0.25 THEN '10-25%'
            WHEN share < 0.5 THEN '25-50%'
            WHEN share < 0.75 THEN '50-75%'
            ELSE '75-100%'
        END AS share_range,
        estimated_mw - final_mw AS error,
        final_mw BETWEEN mw_low AND mw_high AS is_covered
    FROM warning_forecasts()
)
SELECT
    catalog,
    period,
    coalesce(share_range, 'all') AS released_share,
    estimator,
    count(*) AS n_updates,
    avg(error) AS bias_mw,
    stddev_samp(error) AS sd_mw,
    sqrt(avg(error * error)) AS rms_mw,
    avg(is_covered::INTEGER) AS coverage
FROM errors
GROUP BY catalog, period, estimator, ROLLUP (share_range)
