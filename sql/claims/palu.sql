-- The first early-warning updates of the 2018 Palu earthquake.
WITH chosen AS (
    SELECT min(stf_id) AS stf_id, 'The early warning finds too few subevents in this STF.' AS none
    FROM stored.stfs
    WHERE is_palu_2018(stf_id, source_file)
), updates AS (
    SELECT *, update_index = 1 AS first FROM chosen LEFT JOIN stored.warning_updates USING (stf_id)
)
SELECT unnest(measured_on('Palu, October 2018 version', [
    claimed('palu_time', 'Palu: time of the first peak (s)', 'Danré 2019 §3.3', '1.8',
        min(time_s) FILTER (first), count_if(first), absent := min(none)),
    claimed('palu_estimate', 'Palu: first estimate (Mw)', 'Danré 2019 §3.3', '7.2',
        min(estimated_mw) FILTER (first), count_if(first), is_magnitude := true, absent := min(none)),
    claimed('palu_released', 'Palu: released by then (Mw)', 'Danré 2019 §3.3', '6.3',
        min(released_mw) FILTER (first), count_if(first), is_magnitude := true, absent := min(none)),
    claimed('palu_second', 'Palu: time of the second peak (s)', 'Danré 2019 §3.3', '3.6',
        min(time_s) FILTER (update_index = 2), count_if(update_index = 2), absent := min(none))
]), recursive := true)
FROM updates
