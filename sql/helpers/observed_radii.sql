-- The rows of rupture_radii that are measurements of real earthquakes. A simulated STF has no event_id.
CREATE MACRO observed_radii() AS TABLE
FROM rupture_radii
WHERE event_id IS NOT NULL AND NOT is_at_bound AND NOT is_at_band_edge AND is_in_range IS NOT FALSE
