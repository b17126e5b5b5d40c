-- Median moment and duration of subevents, in bins of 0.25 in the main event's magnitude (Danré et al. 2019, Figure 3a).
SELECT
    catalog,
    method,
    bin_centre(moment_magnitude(main_moment_nm), 0.25) AS bin_mw,
    count(*) AS n_subevents,
    median(main_moment_nm) AS median_main_moment_nm,
    median(moment_nm) AS median_moment_nm,
    median(duration_s) AS median_duration_s
FROM stored.all_subevents
GROUP BY ALL
ORDER BY ALL
