-- One row per 3-D run and convention: the stress drop and radiated energy that its STF suggests, beside the true ones.
-- The energy is that of a point source in the run's own medium, and is the same for every convention.
WITH media AS (
    SELECT
        ensemble,
        (parameters_json ->> 'density_kg_m3')::DOUBLE AS density,
        (parameters_json ->> 'shear_velocity_m_s')::DOUBLE AS velocity
    FROM stored.ensembles
),
truth AS (
    SELECT
        r.* EXCLUDE (stress_drop_mpa),
        r.stress_drop_mpa AS true_stress_drop_mpa,
        point_source_energy_j(s.moment_nm, energy_integral_per_s3, density, sqrt(3) * velocity, velocity) AS radiated_energy_j
    FROM simulations AS r
    JOIN media USING (ensemble)
    JOIN stored.stfs AS s USING (stf_id)
    LEFT JOIN stored.energies USING (stf_id)
)
SELECT
    simulation_id, ensemble, stf_id, mw, rupture_area_km2, flags,
    convention, k, shear_velocity_m_s, corner_hz,
    stress_drop_mpa,
    true_stress_drop_mpa,
    finite(stress_drop_mpa / true_stress_drop_mpa) AS stress_drop_bias,
    radiated_energy_j,
    true_radiated_energy_j,
    finite(radiated_energy_j / true_radiated_energy_j) AS energy_bias,
    caveat
FROM truth
JOIN stress_drops USING (stf_id)
