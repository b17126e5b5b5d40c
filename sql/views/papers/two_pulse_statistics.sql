-- Earthquakes of two Brune pulses: their medians, and which pulse sets the corner (Liu et al. 2022, Figures 6 and 7).
SELECT
    catalog,
    method,
    count(*) AS n_stfs,
    median(pulse_moment_ratio) AS median_pulse_moment_ratio,
    median(delay_s) AS median_delay_s,
    avg((delay_s < 0)::INTEGER) AS largest_first_share,
    median(large_corner_hz) AS median_large_corner_hz,
    median(small_corner_hz) AS median_small_corner_hz,
    median(large_corner_hz / small_corner_hz) AS median_corner_ratio,
    finite(corr(corner_hz, large_corner_hz)) AS large_corner_correlation,
    finite(corr(corner_hz, small_corner_hz)) AS small_corner_correlation
FROM two_pulse_events
GROUP BY ALL
ORDER BY ALL
