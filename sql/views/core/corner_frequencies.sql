-- One row per STF: its corner by the fit of Liu et al. (2022) from 0.01 to 2 Hz, and that of the sum of its Brune pulses.
-- Where `is_in_range` is false, read the Brune corner of `spectral_fits` instead.
SELECT
    whole.* EXCLUDE (is_in_range),
    summed.corner_hz AS summed_corner_hz,
    summed.is_at_band_edge AS is_summed_at_band_edge,
    whole.is_in_range,
    CASE
        WHEN NOT whole.is_in_range THEN 'The published band, 0.01 to 2 Hz, does not suit this STF.'
        WHEN whole.is_at_band_edge THEN 'The corner lies outside the fitted band.'
        WHEN signal.is_cut_short THEN 'The record is cut short, which changes its spectrum.'
        WHEN signal.is_noise_dominated THEN 'Noise fills the top of the band, which raises the corner.'
    END AS caveat
FROM stored.corner_frequencies AS whole
LEFT JOIN stored.summed_corners AS summed USING (stf_id, catalog)
LEFT JOIN stored.energies AS signal USING (stf_id, catalog)
