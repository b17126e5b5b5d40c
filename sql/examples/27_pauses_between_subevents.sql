-- Do the pauses between subevents lengthen with magnitude, and do they keep step with the subevents' own durations?
WITH gaps AS (
    SELECT
        round(moment_magnitude(main_moment_nm) * 2) / 2 AS bin_mw,
        if(is_at_bound, NULL, duration_s) AS duration_s,
        lead(peak_time_s) OVER (PARTITION BY stf_id ORDER BY subevent_index) - peak_time_s AS gap_s
    FROM all_subevents
    WHERE catalog = 'scardec' AND method = 'gaussian_refined'
)
SELECT bin_mw, count(*) AS n_gaps, median(gap_s) AS median_gap_s, median(gap_s / duration_s) AS median_gap_in_durations
FROM gaps
WHERE gap_s IS NOT NULL
GROUP BY bin_mw
ORDER BY bin_mw
