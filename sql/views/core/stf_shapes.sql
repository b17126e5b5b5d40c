-- One row per STF: its shape, free of size and duration. list_distance between two shapes measures how alike they are.
SELECT *
FROM stored.stf_shapes
