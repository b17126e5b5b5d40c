-- Number of subevents in bins of 0.2 in magnitude (Danré et al. 2019, Figure 2a; Liu et al. 2022, Figure 5a).
SELECT
    catalog,
    method,
    bin_centre(mw, 0.2) AS bin_mw,
    count(*) AS n_stfs,
    avg(n_subevents) AS mean_subevents,
    median(n_subevents) AS median_subevents
FROM subevent_counts
WHERE mw IS NOT NULL
GROUP BY ALL
ORDER BY ALL
