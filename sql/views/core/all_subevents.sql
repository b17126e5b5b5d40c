-- One row per subevent of any method. The stress drop follows the `brune` convention for Brune pulses, and
-- `duration` for others. Subevents of `gaussian` and `gaussian_scaled` have a support where they are in range.
WITH stress AS (
    SELECT method, k, shear_velocity_m_s
    FROM methods
    JOIN conventions ON convention = if(kernel = 'brune', 'brune', 'duration')
),
trials AS (
    SELECT * REPLACE (coalesce(method, 'gaussian') AS method) FROM stored.subevent_stability
)
SELECT
    e.* EXCLUDE (main_moment_nm, is_largest, is_at_bound, moment_fraction, is_in_range),
    moment_magnitude(e.moment_nm) AS mw,
    crack_stress_drop_mpa(
        e.moment_nm,
        coalesce(e.corner_hz, duration_corner_hz(e.duration_s)),
        stress.k,
        coalesce(stress.shear_velocity_m_s, s.prem_shear_velocity_m_s)
    ) AS stress_drop_mpa,
    e.main_moment_nm,
    e.is_largest,
    e.is_at_bound,
    trials.support,
    trials.moment_low_nm,
    trials.moment_high_nm,
    coalesce(e.moment_fraction, e.moment_nm / e.main_moment_nm) AS moment_fraction,
    e.is_in_range
FROM stored.all_subevents AS e
JOIN stored.stfs AS s USING (stf_id, catalog)
JOIN stress USING (method)
LEFT JOIN trials USING (stf_id, catalog, method, subevent_index)
