-- One row per rupture run. A 2-D run has a moment per metre of fault width, and so no magnitude.
-- A 3-D run has a true moment, and its STF is in `stfs` under stf_id.
WITH counts AS (
    SELECT simulation_id, n_subevents FROM stored.simulation_decompositions WHERE method = 'gaussian'
    UNION ALL
    SELECT stf_id, n_subevents FROM stored.decompositions
    WHERE method = 'gaussian' AND is_in_range AND stf_id IN (SELECT stf_id FROM stored.simulations)
)
SELECT
    simulation_id, ensemble, preset, seed, dc_m, moment_nm_per_m, rupture_length_km, duration_s, stress_drop_mpa,
    is_contained, n_samples, n_subevents, flags, code_version,
    if(moment_nm IS NULL, 2, 3)::BIGINT AS n_dimensions,
    stf_id,
    moment_nm,
    moment_magnitude(if(moment_nm > 0, moment_nm, NULL)) AS mw,
    rupture_area_km2,
    true_radiated_energy_j,
    fracture_energy_j
FROM stored.simulations
LEFT JOIN counts USING (simulation_id)
