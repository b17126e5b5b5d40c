-- One row per STF: the energy that it radiates as a point source, with the band and the Earth model that were used.
WITH radiated AS (
    SELECT
        e.*,
        s.moment_nm,
        s.depth_km,
        s.flags,
        point_source_energy_j(s.moment_nm, energy_integral_per_s3, density_kg_m3, p_velocity_m_s, shear_velocity_m_s) AS energy_j
    FROM stored.energies AS e
    JOIN stored.stfs AS s USING (stf_id, catalog)
)
SELECT
    stf_id,
    catalog,
    energy_j AS radiated_energy_j,
    max_hz,
    energy_j / moment_nm AS scaled_energy,
    density_kg_m3 * pow(shear_velocity_m_s, 2) * scaled_energy / 1e6 AS apparent_stress_mpa,
    2 / 3 * log10(nullif(energy_j, 0)) - 2.9 AS energy_magnitude,
    reef,
    density_kg_m3,
    shear_velocity_m_s,
    p_velocity_m_s,
    if(depth_km IS NULL, 'PREM''s lower crust, since the depth is unknown', 'PREM at the depth') AS earth_model,
    subevent_integral_per_s3 / energy_integral_per_s3 AS subevent_energy_share,
    energy_integral_per_s3,
    reef_duration_s,
    step_share,
    noise_share,
    is_step_dominated,
    is_noise_dominated,
    is_cut_short,
    CASE
        WHEN energy_integral_per_s3 IS NULL THEN 'The rate never changes, so all that radiates lies outside the record.'
        WHEN is_step_dominated THEN 'One step between samples holds much of the energy, which therefore depends on the sampling.'
        WHEN is_noise_dominated THEN 'Noise holds most of the energy.'
        WHEN is_cut_short THEN 'The record is cut short, so part of the energy and of the duration is missing.'
        WHEN reef IS NULL THEN 'The net moment is not positive, so there is no REEF.'
        WHEN list_contains(flags, 'cut_short') THEN 'The record does not end at rest, so the duration of REEF is uncertain.'
        WHEN moment_nm IS NULL THEN 'A relative STF has a REEF, but no energy until its moment is given.'
        WHEN list_contains(flags, 'implausible_duration')
            THEN 'No ordinary earthquake has this duration. If it is slow slip, its tremor radiates far more, above this band.'
    END AS caveat
FROM radiated
LEFT JOIN subevent_integrals() USING (stf_id)
