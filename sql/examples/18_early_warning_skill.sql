-- How soon is the final magnitude known? RMS error by stage of the rupture, on years that the calibration never saw.
SELECT
    stage,
    max(n_updates) AS n_updates,
    max(rms_mw) FILTER (estimator = 'calibrated') AS calibrated,
    max(rms_mw) FILTER (estimator = 'released_and_time') AS released_and_time,  -- the same fit with no subevent
    max(rms_mw) FILTER (estimator = 'published') AS published,
    max(rms_mw) FILTER (estimator = 'released_plus_constant') AS released_plus_constant,
    max(rms_mw) FILTER (estimator = 'mean') AS always_the_mean,
    max(coverage) FILTER (estimator = 'calibrated') AS calibrated_coverage
FROM early_warning_skill
WHERE catalog = 'scardec' AND period = '2010 to 2017'
GROUP BY stage
ORDER BY stage
