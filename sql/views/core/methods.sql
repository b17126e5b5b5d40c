-- One row per named set of decomposition parameters.
SELECT * REPLACE (coalesce(is_scaled, false) AS is_scaled)
FROM stored.methods
