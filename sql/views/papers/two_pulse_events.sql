-- One row per STF with an accepted fit of exactly two Brune pulses (Liu et al. 2022, section 3.3).
-- corner_hz and is_at_band_edge are those of the whole STF, and NULL if the published band does not suit it.
-- is_at_bound is true if it is for either pulse.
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
FROM stored.decompositions AS fit
JOIN stored.all_subevents AS large USING (stf_id, catalog, method)
JOIN stored.all_subevents AS small USING (stf_id, catalog, method)
LEFT JOIN (FROM stored.corner_frequencies WHERE is_in_range IS NOT FALSE) AS whole USING (stf_id, catalog)
WHERE fit.n_subevents = 2 AND fit.is_accepted AND fit.is_in_range IS NOT FALSE
    AND large.is_largest AND large.corner_hz IS NOT NULL
    AND NOT small.is_largest AND small.corner_hz IS NOT NULL
