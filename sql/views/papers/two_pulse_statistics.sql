-- Earthquakes of two Brune pulses: their medians, and which pulse sets the corner (Liu et al. 2022, Figures 6 and 7).
-- Those with a pulse or a corner at a search bound are left out, and counted in n_at_bound.
WITH marked AS (
    SELECT *, NOT is_at_bound AND is_at_band_edge IS NOT TRUE AS is_used FROM two_pulse_events
)
SELECT
    catalog,
    method,
    count(*) FILTER (is_used) AS n_stfs,
    median(pulse_moment_ratio) FILTER (is_used) AS median_pulse_moment_ratio,
    median(delay_s) FILTER (is_used) AS median_delay_s,
    avg((delay_s < 0)::INTEGER) FILTER (is_used) AS largest_first_share,
    median(large_corner_hz) FILTER (is_used) AS median_large_corner_hz,
    median(small_corner_hz) FILTER (is_used) AS median_small_corner_hz,
    median(large_corner_hz / small_corner_hz) FILTER (is_used) AS median_corner_ratio,
    finite(corr(corner_hz, large_corner_hz) FILTER (is_used)) AS large_corner_correlation,
    finite(corr(corner_hz, small_corner_hz) FILTER (is_used)) AS small_corner_correlation,
    count(*) FILTER (NOT is_used) AS n_at_bound
FROM marked
GROUP BY ALL
ORDER BY ALL
