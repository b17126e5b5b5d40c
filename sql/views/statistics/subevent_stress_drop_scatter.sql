-- Median and scatter of the stress drops of subevents, and their median ratio to the earthquake's. Pulses and corners
-- at a search bound are left out, and counted in n_at_bound. Read `caveat` before comparing conventions.
SELECT
    catalog,
    method,
    convention,
    count(*) FILTER (NOT is_at_bound) AS n_subevents,
    median(stress_drop_mpa) FILTER (NOT is_at_bound) AS median_stress_drop_mpa,
    pow(10, stddev_samp(log10(stress_drop_mpa)) FILTER (NOT is_at_bound)) AS scatter_factor,
    median(stress_drop_ratio) FILTER (NOT is_at_bound) AS median_stress_drop_ratio,
    count(*) FILTER (is_at_bound) AS n_at_bound,
    velocity_caveat(c.shear_velocity_m_s, prem_shear_velocity_m_s) AS caveat
FROM stress_drop_ratios
JOIN stored.stfs USING (stf_id, catalog)
JOIN stored.conventions AS c USING (convention)
WHERE stress_drop_mpa > 0
GROUP BY catalog, method, convention
ORDER BY catalog, method, convention
