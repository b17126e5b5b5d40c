-- One row per subevent and convention. Conventions with the `brune` basis apply to Brune pulses only.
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
        e.is_largest
    FROM stored.all_subevents AS e
    JOIN stored.stfs AS s USING (stf_id, catalog)
    CROSS JOIN conventions AS c
)
SELECT
    * EXCLUDE (moment_nm),
    crack_stress_drop_mpa(moment_nm, corner_hz, k, shear_velocity_m_s) AS stress_drop_mpa
FROM inputs
WHERE corner_hz IS NOT NULL
