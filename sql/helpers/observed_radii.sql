-- The rows of rupture_radii that are measurements of real earthquakes. A 3-D ensemble's catalog has its name.
CREATE MACRO observed_radii() AS TABLE
FROM rupture_radii
WHERE catalog NOT IN (SELECT ensemble FROM stored.ensembles) AND NOT is_at_bound AND NOT is_at_band_edge
