-- The runs that have the parameters of Danré et al. (2019, Text S3), whatever their ensemble is called:
-- the 600 lowest seeds of the self_affine preset, and of the uniform control.
WITH matching AS (
    SELECT ensemble
    FROM stored.ensembles
    WHERE preset IN ('self_affine', 'uniform') AND json_contains(parameters_json, '{
        "dc_m": 0.8, "nodes": 4096, "domain_km": 400.0, "fault_fraction": 0.5, "spectral_exponent": 0.8,
        "shear_velocity_m_s": 3464.0, "density_kg_m3": 2670.0, "normal_stress_mpa": 120.0,
        "static_friction": 0.677, "dynamic_friction": 0.525, "healing": true, "courant": 0.5, "max_crossings": 1.4
    }')
), once_each AS (
    SELECT DISTINCT ON (preset, seed) simulation_id, ensemble, preset, seed, moment_nm_per_m, is_contained
    FROM stored.simulations
    SEMI JOIN matching USING (ensemble)
    ORDER BY preset, seed, ensemble
)
SELECT *
FROM once_each
QUALIFY row_number() OVER (PARTITION BY preset ORDER BY seed) <= 600
