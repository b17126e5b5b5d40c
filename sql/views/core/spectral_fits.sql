-- One row per STF and spectral model, fitted in a band that the STF itself sets. A corner outside that band is NULL.
SELECT
    *,
    CASE
        WHEN max_hz IS NULL THEN 'The spectrum has no band to fit: the samples are too few, or no pulse stands above the noise.'
        WHEN corner_hz IS NULL THEN 'The band does not hold a corner of this spectral model: the samples are too coarse or too noisy.'
        WHEN is_cut_short THEN 'The record is cut short, which changes its spectrum.'
        WHEN is_at_band_edge THEN 'The second corner lies above the band.'
        WHEN pow(max_hz / corner_hz, falloff) < 9 THEN 'The band ends close above the corner, which coarse samples or noise may have raised.'
        WHEN misfit > log10(2) THEN 'The spectral model is off by more than a factor of two, so its corner depends on the band.'
        WHEN second_corner_hz < 2 * corner_hz THEN 'Its corners lie within a factor of two, which is as good as one Brune corner.'
    END AS caveat
FROM stored.spectral_fits
