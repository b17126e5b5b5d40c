-- The Caroline Islands earthquake of 2017, an example of two Brune pulses.
WITH example AS (
    SELECT *, 'Of about twenty readings of the method, we took the one that best matches this example: it fits the last '
        || 'pulse to the end of the record. So none of the example''s matches is counted.' AS why
    FROM brune_example('scardec:20171208_095108')
)
SELECT unnest(measured_on('Caroline Islands 2017', [
    claimed('caroline_corner', 'Caroline Islands: corner of the STF (Hz)', 'Liu 2022 Fig. 4', '0.11', corner_hz, n,
        chosen := why, variant := 'Fitted only up to 0.5 Hz', variant_value := low_band_corner_hz),
    claimed('caroline_fl', 'Caroline Islands: fL (Hz)', 'Liu 2022 Fig. 4', '0.13', large_corner_hz, n,
        chosen := why, absent := not_a_pair),
    claimed('caroline_fs', 'Caroline Islands: fS (Hz)', 'Liu 2022 Fig. 4', '0.30', small_corner_hz, n,
        chosen := why, absent := not_a_pair),
    claimed('caroline_ratio', 'Caroline Islands: moment ratio', 'Liu 2022 §3.1', '5.75', pulse_moment_ratio, n,
        chosen := why, absent := not_a_pair),
    claimed('caroline_delay', 'Caroline Islands: delay of the large pulse (s)', 'Liu 2022 §3.1', '2.3', delay_s, n,
        chosen := why, absent := not_a_pair),
    claimed('caroline_misfit', 'Caroline Islands: misfit', 'Liu 2022 §3.1', '0.328', misfit, n, chosen := why),
    claimed('time_90_caroline', 'Caroline Islands: time to 90% of the moment (s)', 'Liu 2022 §3.1', '6.6',
        observed_90_s, n, chosen := why, variant := from_start, variant_value := observed_90_s - start_s),
    claimed('time_90_caroline_fit', 'Caroline Islands: the same for the pulses (s)', 'Liu 2022 §3.1', '7.8',
        fitted_90_s, n, chosen := why, variant := from_start, variant_value := fitted_90_s - start_s)
]), recursive := true)
FROM example
