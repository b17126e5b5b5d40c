-- The stress drop of each of two Brune pulses, over that of the whole earthquake.
WITH ratios AS (
    SELECT is_largest, stress_drop_ratio AS ratio
    FROM stress_drop_ratios
    SEMI JOIN (FROM paper_pairs() WHERE is_used) USING (stf_id, catalog, method)
    WHERE catalog = 'scardec' AND method = 'brune' AND convention = 'brune'
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('large_pulse_stress_drop', 'Median stress drop, large pulse over the STF', 'Liu 2022 Fig. 9b', '4',
        median(ratio) FILTER (is_largest), count_if(is_largest)),
    claimed('small_pulse_stress_drop', 'Median stress drop, small pulse over the STF', 'Liu 2022 Fig. 9b', '4',
        median(ratio) FILTER (NOT is_largest), count_if(NOT is_largest)),
    claimed('small_pulse_tenfold', 'Small pulses with ten times that stress drop (%)', 'Liu 2022 Fig. 9b', '20',
        100 * avg((ratio >= 10)::INTEGER) FILTER (NOT is_largest), count_if(NOT is_largest))
]), recursive := true)
FROM ratios
