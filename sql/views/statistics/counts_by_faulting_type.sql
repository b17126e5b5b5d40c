-- Number of subevents in bins of 0.2 in faulting type (Liu et al. 2022, Figure 5b).
SELECT
    catalog,
    method,
    bin_centre(faulting_type, 0.2) AS bin_faulting_type,
    count(*) AS n_stfs,
    avg(n_subevents) AS mean_subevents,
    median(n_subevents) AS median_subevents
FROM subevent_counts
WHERE faulting_type IS NOT NULL
GROUP BY ALL
ORDER BY ALL
