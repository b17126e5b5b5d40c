-- Number of subevents by tectonic setting. Counts grow with magnitude, so compare settings of a like median_mw.
SELECT
    c.catalog,
    method,
    setting,
    count(*) AS n_stfs,
    avg(c.n_subevents) AS mean_subevents,
    median(c.n_subevents) AS median_subevents,
    median(c.mw) AS median_mw
FROM subevent_counts AS c
JOIN stfs USING (stf_id)
WHERE setting IS NOT NULL
GROUP BY ALL
ORDER BY ALL
