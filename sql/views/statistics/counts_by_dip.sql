-- Number of subevents in bins of 10° in the dip of the first nodal plane (Danré et al., preprint, Figure S5).
SELECT
    catalog,
    method,
    bin_centre(dip_deg, 10) AS bin_dip_deg,
    count(*) AS n_stfs,
    avg(n_subevents) AS mean_subevents,
    median(n_subevents) AS median_subevents
FROM subevent_counts
WHERE dip_deg IS NOT NULL
GROUP BY ALL
ORDER BY ALL
