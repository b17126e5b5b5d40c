-- One row per cell of a finite-fault model.
SELECT *
FROM stored.subfaults
