-- One row per STF: its corner by the fit of Liu et al. (2022) from 0.01 to 2 Hz, and that of the sum of its Brune pulses.
-- The corner is NULL where that band does not suit the STF; `spectral_fits` has one for any STF.
SELECT
    whole.* EXCLUDE (is_in_range),
    summed.corner_hz AS summed_corner_hz,
    summed.is_at_band_edge AS is_summed_at_band_edge,
    whole.is_in_range
FROM stored.corner_frequencies AS whole
LEFT JOIN stored.summed_corners AS summed USING (stf_id)
