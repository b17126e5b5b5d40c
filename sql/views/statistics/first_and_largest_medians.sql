-- The first and the largest subevent, in bins of 0.25 in the main event's magnitude (Danré et al. 2019, Figure S4).
SELECT
    catalog,
    method,
    bin_centre(moment_magnitude(main_moment_nm), 0.25) AS bin_mw,
    count(*) AS n_stfs,
    median(main_moment_nm) AS median_main_moment_nm,
    median(first_moment_nm) AS median_first_moment_nm,
    median(first_duration_s) AS median_first_duration_s,
    median(largest_moment_nm) AS median_largest_moment_nm,
    median(largest_time_fraction) AS median_largest_time_fraction,
    avg(is_largest_first::INTEGER) AS largest_first_share
FROM first_and_largest
GROUP BY ALL
ORDER BY ALL
