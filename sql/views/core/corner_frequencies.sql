-- One row per STF: the corner of the Brune spectrum that fits it, and that of the sum of its Brune pulses.
SELECT
    whole.*,
    summed.corner_hz AS summed_corner_hz,
    summed.is_at_band_edge AS is_summed_at_band_edge
FROM stored.corner_frequencies AS whole
LEFT JOIN stored.summed_corners AS summed USING (stf_id)
