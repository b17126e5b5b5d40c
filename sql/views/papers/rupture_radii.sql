-- One row per finite-fault model and k: the radius k β / fc from its STF's corner, beside the radius that its slip
-- gives for the largest Brune subevent (Liu et al. 2022, Figure 10). is_at_bound is true if it is for any pulse,
-- and is_in_range is that of the corner.
WITH constants (k, shear_velocity_m_s) AS (
    VALUES (0.32::DOUBLE, 3500::DOUBLE), (0.23, 3500)
)
SELECT
    stf_id,
    s.event_id,
    s.catalog,
    s.mw,
    k,
    shear_velocity_m_s,
    corner_hz,
    is_at_band_edge,
    finite(k * shear_velocity_m_s / corner_hz / 1000) AS corner_radius_km,
    slip_radius_km,
    finite(corner_radius_km / slip_radius_km) AS radius_ratio,
    slip.moment_nm AS subevent_moment_nm,
    fit.is_at_bound,
    whole.is_in_range
FROM stored.slip_radii AS slip
JOIN stored.stfs AS s USING (stf_id)
JOIN stored.corner_frequencies AS whole USING (stf_id)
JOIN (SELECT stf_id, is_at_bound FROM measured_fits() WHERE method = 'brune') AS fit USING (stf_id)
CROSS JOIN constants
