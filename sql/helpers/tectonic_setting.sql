-- An earthquake's tectonic setting, by a rule that needs no model of the slabs. It is NULL if that takes
-- something unknown: the regime, the depth or, near a subduction interface, the mechanism.
CREATE MACRO tectonic_setting(regime, depth_km, mechanism) AS
CASE
    WHEN regime IS NULL OR depth_km IS NULL THEN NULL
    WHEN depth_km > 70 THEN 'intraslab'
    WHEN regime = 'stable' THEN 'stable_crust'
    WHEN regime <> 'subduction' THEN 'active_crust'
    WHEN depth_km > 55 THEN 'intraslab'
    WHEN mechanism IS NULL THEN NULL
    WHEN mechanism = 'reverse' THEN 'interface'
    WHEN depth_km > 33 THEN 'intraslab'
    ELSE 'subduction_crust'
END
