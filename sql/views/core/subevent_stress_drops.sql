-- One row per subevent and convention. The basis `brune` applies to Brune pulses only, and `spectral` to no subevent.
-- `duration` and `half_maximum` take 3,900 m/s at every depth, and `brune` takes PREM's velocity.
WITH inputs AS (
    SELECT
        e.stf_id,
        e.catalog,
        e.method,
        e.subevent_index,
        c.convention,
        e.moment_nm,
        CASE c.basis
            WHEN 'brune' THEN e.corner_hz
            WHEN 'duration' THEN duration_corner_hz(e.duration_s)
            WHEN 'half_maximum' THEN duration_corner_hz(e.half_maximum_width_s)
        END AS corner_hz,
        c.k,
        coalesce(c.shear_velocity_m_s, s.prem_shear_velocity_m_s) AS shear_velocity_m_s,
        e.is_largest,
        e.is_at_bound,
        e.is_in_range
    FROM stored.all_subevents AS e
    JOIN stored.stfs AS s USING (stf_id, catalog)
    CROSS JOIN conventions AS c
)
SELECT
    * EXCLUDE (moment_nm, is_at_bound, is_in_range),
    crack_stress_drop_mpa(moment_nm, corner_hz, k, shear_velocity_m_s) AS stress_drop_mpa,
    is_at_bound,
    is_in_range
FROM inputs
WHERE corner_hz IS NOT NULL
