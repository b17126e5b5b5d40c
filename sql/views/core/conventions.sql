-- One row per named way of computing a stress drop.
SELECT *
FROM stored.conventions
