-- Observation beside simulation: the slope of log subevent moment on log main moment, for each catalog and ensemble.
-- Intercepts are left out, because a 2-D run's moment is per metre of fault width.
WITH observed AS (
    SELECT catalog, method, log10(max(moment_nm) / min(moment_nm)) AS moment_decades, avg(n_subevents) AS mean_subevents
    FROM measured_fits()
    JOIN (SELECT stf_id, moment_nm FROM stored.stfs WHERE moment_nm IS NOT NULL) USING (stf_id)
    GROUP BY ALL
)
SELECT
    CASE
        WHEN catalog = 'synthetic' THEN 'synthetic'
        WHEN catalog IN (SELECT ensemble FROM stored.simulations WHERE stf_id IS NOT NULL) THEN 'simulated'
        ELSE 'observed'
    END AS population_kind,
    catalog AS population,
    method, n_earthquakes, n_subevents, moment_decades, mean_subevents, slope, slope_low, slope_high, correlation
FROM moment_scaling
JOIN observed USING (catalog, method)
UNION ALL
SELECT
    'simulated',
    ensemble,
    method, n_earthquakes, n_subevents, moment_decades, mean_subevents, slope, slope_low, slope_high, correlation
FROM simulation_scaling
