-- The corners, sizes and order of the two pulses. Only the count keeps the STFs with a pulse at a search bound.
WITH pairs AS (
    SELECT
        large_corner_hz AS fl, small_corner_hz AS fs, corner_hz AS f, low_band_corner_hz AS low_f,
        pulse_moment_ratio AS ratio, delay_s, delay_s < 0 AS leads,
        'With the corner of the STF fitted only up to 0.5 Hz,' AS low_band
    FROM paper_pairs()
    WHERE is_used
), every_pair AS (
    SELECT count(*) AS n, count_if(delay_s < 0) AS n_leading, count_if(delay_s < 0 AND NOT is_used) AS n_doubtful
    FROM paper_pairs()
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('median_fl', 'Median corner fL of the large pulse (Hz)', 'Liu 2022 §3.3', '0.14', median(fl), count(*)),
    claimed('median_fs', 'Median corner fS of the small pulse (Hz)', 'Liu 2022 §3.3', '0.21', median(fs), count(*)),
    claimed('median_fl_fs', 'Median fL / fS', 'Liu 2022 §3.3', '0.65', median(fl / fs), count(*)),
    claimed('fl_below_fs', 'STFs with fL below fS (%)', 'Liu 2022 §3.3', '76', 100 * avg((fl < fs)::INTEGER), count(*)),
    claimed('large_first', 'STFs whose large pulse comes first', 'Liu 2022 §3.3', '521', min(n_leading), min(n),
        remark := printf('In %d of these a pulse ended at a search bound, so which is the larger is in doubt.',
            nullif(min(n_doubtful), 0))),
    claimed('ratio_under_8', 'STFs with a moment ratio under 8 (%)', 'Liu 2022 §3.3', '75',
        100 * avg((ratio < 8)::INTEGER), count(*)),
    claimed('delay_2_to_8', 'STFs with onsets 2 to 8 s apart (%)', 'Liu 2022 §3.3', '80',
        100 * avg((abs(delay_s) BETWEEN 2 AND 8)::INTEGER), count(*)),
    claimed('correlation_fl', 'Correlation of the corner of the STF with fL', 'Liu 2022 §3.3', '0.90',
        corr(f, fl), count(*), variant := any_value(low_band), variant_value := corr(low_f, fl)),
    claimed('correlation_fs', 'Correlation of the corner of the STF with fS', 'Liu 2022 §3.3', '0.57',
        corr(f, fs), count(*),
        variant := 'Without the pulses above 0.7 Hz,', variant_value := corr(f, fs) FILTER (fs <= 0.7)),
    claimed('fl_over_fstf', 'Median fL / fSTF at moment ratios of 8 or more', 'Liu 2022 Fig. 8a', '1.2',
        median(fl / f) FILTER (ratio >= 8), count_if(ratio >= 8),
        variant := any_value(low_band), variant_value := median(fl / low_f) FILTER (ratio >= 8)),
    claimed('fl_over_fstf_large_first', 'Mean fL / fSTF, the large pulse first', 'Liu 2022 §3.3', '1.60',
        avg(fl / f) FILTER (leads), count_if(leads),
        variant := any_value(low_band), variant_value := avg(fl / low_f) FILTER (leads)),
    claimed('fl_over_fstf_large_last', 'Mean fL / fSTF, the large pulse last', 'Liu 2022 §3.3', '1.79',
        avg(fl / f) FILTER (NOT leads), count_if(NOT leads),
        variant := any_value(low_band), variant_value := avg(fl / low_f) FILTER (NOT leads)),
    claimed('fs_over_fstf_spread', 'Sd of fS / fSTF, large pulse first over last', 'Liu 2022 §3.3', '2',
        stddev_samp(fs / f) FILTER (leads) / stddev_samp(fs / f) FILTER (NOT leads), count(*))
]), recursive := true)
FROM pairs, every_pair
