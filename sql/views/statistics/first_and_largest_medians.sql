-- The first and the largest subevent, in bins of 0.25 in the main event's magnitude (Danré et al. 2019, Figure S4).
-- STFs with a pulse at a search bound are left out, and counted in n_at_bound.
SELECT
    catalog,
    method,
    bin_centre(moment_magnitude(main_moment_nm), 0.25) AS bin_mw,
    count(*) FILTER (NOT is_at_bound) AS n_stfs,
    median(main_moment_nm) FILTER (NOT is_at_bound) AS median_main_moment_nm,
    median(first_moment_nm) FILTER (NOT is_at_bound) AS median_first_moment_nm,
    median(first_duration_s) FILTER (NOT is_at_bound) AS median_first_duration_s,
    median(largest_moment_nm) FILTER (NOT is_at_bound) AS median_largest_moment_nm,
    median(largest_time_fraction) FILTER (NOT is_at_bound) AS median_largest_time_fraction,
    avg(is_largest_first::INTEGER) FILTER (NOT is_at_bound) AS largest_first_share,
    count(*) FILTER (is_at_bound) AS n_at_bound
FROM first_and_largest
WHERE main_moment_nm IS NOT NULL
GROUP BY ALL
ORDER BY ALL
