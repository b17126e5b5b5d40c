-- Median moment and duration of subevents, in bins of 0.25 in the main event's magnitude (Danré et al. 2019, Figure 3a).
SELECT
    catalog,
    method,
    bin_centre(moment_magnitude(main_moment_nm), 0.25) AS bin_mw,
    count(moment_nm) AS n_subevents,
    median(main_moment_nm) FILTER (NOT is_at_bound) AS median_main_moment_nm,
    median(moment_nm) AS median_moment_nm,
    median(duration_s) AS median_duration_s,
    count(*) FILTER (is_at_bound) AS n_at_bound
FROM measured_subevents()
WHERE main_moment_nm IS NOT NULL
GROUP BY ALL
ORDER BY ALL
