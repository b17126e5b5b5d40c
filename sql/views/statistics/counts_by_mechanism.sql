-- Number of subevents of strike-slip, normal and reverse earthquakes (Danré et al. 2019, section 3.1).
SELECT
    catalog,
    method,
    mechanism,
    count(*) AS n_stfs,
    avg(n_subevents) AS mean_subevents,
    median(n_subevents) AS median_subevents
FROM subevent_counts
WHERE mechanism IS NOT NULL
GROUP BY ALL
ORDER BY ALL
