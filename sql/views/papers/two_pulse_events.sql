-- One row per STF with an accepted fit of exactly two Brune pulses (Liu et al. 2022, section 3.3).
-- corner_hz and is_at_band_edge are those of the whole STF, and NULL if the published band does not suit it.
-- is_at_bound is true if it is for either pulse.
WITH pairs AS (
    SELECT stf_id, catalog, method
    FROM stored.decompositions
    WHERE n_subevents = 2 AND is_accepted AND is_in_range IS NOT FALSE
), pulses AS NOT MATERIALIZED (  -- so that a query's filters reach the files
    SELECT e.*
    FROM stored.all_subevents AS e
    JOIN pairs USING (stf_id, catalog, method)
    WHERE e.corner_hz IS NOT NULL
)
SELECT
    large.stf_id,
    large.catalog,
    large.method,
    moment_magnitude(large.main_moment_nm) AS mw,
    coalesce(large.moment_nm / small.moment_nm, large.moment_fraction / small.moment_fraction) AS pulse_moment_ratio,
    large.onset_time_s - small.onset_time_s AS delay_s,
    large.corner_hz AS large_corner_hz,
    small.corner_hz AS small_corner_hz,
    whole.corner_hz,
    whole.low_band_corner_hz,
    whole.is_at_band_edge,
    large.is_at_bound OR small.is_at_bound AS is_at_bound
FROM pulses AS large
JOIN pulses AS small USING (stf_id, catalog, method)
LEFT JOIN (FROM stored.corner_frequencies WHERE is_in_range IS NOT FALSE) AS whole USING (stf_id, catalog)
WHERE large.is_largest AND NOT small.is_largest
