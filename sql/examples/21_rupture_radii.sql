-- Does the radius from the corner frequency match the size of the largest subevent's patch in a finite-fault model?
SELECT stf_id, mw, corner_hz, corner_radius_km, slip_radius_km, radius_ratio
FROM rupture_radii
WHERE k = 0.32 AND NOT is_at_band_edge AND NOT is_at_bound AND is_in_range IS NOT FALSE AND slip_radius_km IS NOT NULL
ORDER BY mw DESC, stf_id
