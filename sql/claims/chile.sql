-- The southern Chile earthquake of 2016, an example of two Brune pulses. In the paper the large one comes last.
WITH example AS (
    SELECT *, if(delay_s < 0, 'Our pulses come in the opposite order to the paper''s: our large one is the first.', NULL)
        AS swapped
    FROM brune_example('scardec:20161225_142227')
)
SELECT unnest(measured_on('Chile 2016', [
    claimed('chile_corner', 'Chile: corner of the STF (Hz)', 'Liu 2022 Fig. 4', '0.028', corner_hz, n,
        variant := 'Fitted only up to 0.5 Hz', variant_value := low_band_corner_hz),
    claimed('chile_fl', 'Chile: fL (Hz)', 'Liu 2022 Fig. 4', '0.048', large_corner_hz, n,
        remark := swapped, absent := not_a_pair),
    claimed('chile_fs', 'Chile: fS (Hz)', 'Liu 2022 Fig. 4', '0.048', small_corner_hz, n,
        remark := swapped, absent := not_a_pair),
    claimed('chile_ratio', 'Chile: moment ratio', 'Liu 2022 §3.1', '1.08', pulse_moment_ratio, n,
        remark := swapped, absent := not_a_pair),
    claimed('chile_delay', 'Chile: delay of the large pulse (s)', 'Liu 2022 §3.1', '6.82', delay_s, n,
        remark := swapped, absent := not_a_pair),
    claimed('chile_misfit', 'Chile: misfit', 'Liu 2022 §3.1', '0.187', misfit, n, remark := swapped),
    claimed('time_90_chile', 'Chile: time to 90% of the moment (s)', 'Liu 2022 §3.1', '17.0', observed_90_s, n,
        variant := from_start, variant_value := observed_90_s - start_s),
    claimed('time_90_chile_fit', 'Chile: the same for the pulses (s)', 'Liu 2022 §3.1', '19.3', fitted_90_s, n,
        variant := from_start, variant_value := fitted_90_s - start_s, remark := swapped)
]), recursive := true)
FROM example
