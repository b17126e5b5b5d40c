-- Stress drops of whole earthquakes by tectonic setting, without corners at an edge of the fitted band (n_at_bound).
-- Settings differ in depth, so read `caveat` for the conventions with one shear velocity.
SELECT
    catalog,
    convention,
    setting,
    count(stress_drop_mpa) AS n_stfs,
    median(stress_drop_mpa) AS median_stress_drop_mpa,
    pow(10, stddev_samp(log10(stress_drop_mpa))) AS scatter_factor,
    median(mw) AS median_mw,
    count(*) FILTER (is_at_bound) AS n_at_bound,
    velocity_caveat(fixed_m_s, prem_shear_velocity_m_s) AS caveat
FROM measured_stress_drops()
JOIN stfs USING (stf_id, catalog)
WHERE setting IS NOT NULL
GROUP BY catalog, convention, setting
ORDER BY catalog, convention, setting
