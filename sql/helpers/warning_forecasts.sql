-- One row per early-warning update and estimator, baselines included, beside the outcome.
-- `periods` lists those that the earthquake is in; no choice about an estimator was made on the years from 2010.
CREATE MACRO warning_forecasts() AS TABLE
WITH own AS (
    SELECT
        catalog, stf_id, update_index, estimator, estimated_mw,
        if(estimator = 'calibrated', COLUMNS('^(mw_low|mw_high|probability_.*)$'), NULL) AS '\1'
    FROM stored.warning_updates
    UNPIVOT (estimated_mw FOR estimator IN (
        estimated_mw AS published, calibrated_mw AS calibrated,
        released_mw AS released, offset_mw AS released_plus_constant, mean_mw AS mean
    ))
)
SELECT
    f.*,
    u.duration_fraction,
    u.released_mw,
    u.final_mw,
    coalesce(s.event_id, stf_id) AS earthquake_id,
    year(s.origin_date) AS origin_year,
    CASE
        WHEN origin_year < 2010 THEN ['all', 'before 2010']
        WHEN origin_year >= 2010 THEN ['all', 'from 2010']
        ELSE ['all']
    END AS periods
FROM (FROM own UNION ALL BY NAME FROM stored.warning_baselines) AS f
JOIN stored.warning_updates AS u USING (catalog, stf_id, update_index)
JOIN stored.stfs AS s USING (catalog, stf_id)
