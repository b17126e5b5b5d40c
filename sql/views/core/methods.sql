-- One row per named set of decomposition parameters.
SELECT *
FROM stored.methods
