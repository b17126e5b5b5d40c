-- One row per STF and convention: the stress drop of the whole earthquake. NULL where PREM is asked for and the depth is unknown.
WITH inputs AS (
    SELECT
        s.stf_id,
        s.catalog,
        c.convention,
        s.moment_nm,
        if(c.basis = 'brune', fit.corner_hz, duration_corner_hz(s.effective_duration_s)) AS corner_hz,
        c.basis = 'brune' AND fit.is_at_band_edge AS is_at_band_edge,
        c.k,
        coalesce(c.shear_velocity_m_s, s.prem_shear_velocity_m_s) AS shear_velocity_m_s
    FROM stored.stfs AS s
    LEFT JOIN stored.corner_frequencies AS fit USING (stf_id, catalog)
    CROSS JOIN conventions AS c
)
SELECT
    stf_id,
    catalog,
    convention,
    crack_stress_drop_mpa(moment_nm, corner_hz, k, shear_velocity_m_s) AS stress_drop_mpa,
    k,
    shear_velocity_m_s,
    corner_hz,
    is_at_band_edge
FROM inputs
