-- The stress drops that summaries use: those in range. Where the corner is at an edge of the fitted band, the row
-- stays, so that it can be counted, but the stress drop is NULL.
CREATE MACRO measured_stress_drops() AS TABLE
SELECT
    stf_id,
    catalog,
    convention,
    coalesce(is_at_band_edge, false) AS is_at_bound,
    if(is_at_band_edge, NULL, stress_drop_mpa) AS stress_drop_mpa,
    c.shear_velocity_m_s AS fixed_m_s
FROM stress_drops AS d
JOIN stored.conventions AS c USING (convention)
WHERE is_in_range IS NOT FALSE AND (d.stress_drop_mpa > 0 OR is_at_band_edge)
