-- Median and scatter of the stress drops of whole earthquakes (Liu et al. 2022, section 4.2). Corners at an edge of
-- the fitted band are left out, and counted in n_at_bound. Read `caveat` before comparing conventions.
SELECT
    catalog,
    convention,
    count(stress_drop_mpa) AS n_stfs,
    median(stress_drop_mpa) AS median_stress_drop_mpa,
    pow(10, stddev_samp(log10(stress_drop_mpa))) AS scatter_factor,
    count(*) FILTER (is_at_bound) AS n_at_bound,
    velocity_caveat(fixed_m_s, prem_shear_velocity_m_s) AS caveat
FROM measured_stress_drops()
JOIN stored.stfs USING (stf_id, catalog)
GROUP BY catalog, convention
ORDER BY catalog, convention
