-- Number of subevents in bins of 50 km in depth (Liu et al. 2022, Figure 5c).
SELECT
    catalog,
    method,
    bin_centre(depth_km, 50) AS bin_depth_km,
    count(*) AS n_stfs,
    avg(n_subevents) AS mean_subevents,
    median(n_subevents) AS median_subevents
FROM subevent_counts
WHERE depth_km IS NOT NULL
GROUP BY ALL
ORDER BY ALL
