-- Error of the early-warning magnitude (estimate less final Mw) over all updates, beside three baselines.
-- Filter on period and stage: each has an `all` row, and an STF of unknown date is in that period only.
WITH updates AS (
    SELECT
        u.*,
        CASE
            WHEN year(origin_date) < 2010 THEN 'before 2010'
            WHEN year(origin_date) < 2018 THEN '2010 to 2017'
            WHEN year(origin_date) >= 2018 THEN 'after 2017'
        END AS dated,
        ['0-20%', '20-40%', '40-60%', '60-80%', '80-100%'][least(floor(duration_fraction * 5), 4)::BIGINT + 1] AS fifth
    FROM stored.warning_updates AS u
    JOIN stored.stfs USING (stf_id)
),
errors AS (
    SELECT catalog, dated, fifth, stf_id, estimator, estimate - final_mw AS error,
        if(estimator = 'calibrated', final_mw BETWEEN mw_low AND mw_high, NULL) AS is_covered
    FROM updates
    UNPIVOT (estimate FOR estimator IN (
        estimated_mw AS published, calibrated_mw AS calibrated,
        released_mw AS released, offset_mw AS released_plus_constant, mean_mw AS mean
    ))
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
