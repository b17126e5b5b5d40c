-- In an earthquake of two Brune pulses, does the corner frequency follow the large pulse or the small one?
SELECT catalog, n_stfs, large_corner_correlation, small_corner_correlation, largest_first_share
FROM two_pulse_statistics
WHERE catalog IN (SELECT catalog FROM stfs WHERE event_id IS NOT NULL)  -- real earthquakes
    AND method = 'brune' AND n_stfs >= 10
ORDER BY catalog
