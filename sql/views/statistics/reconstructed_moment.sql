-- How well the subevents' moments add up to the STF's (Danré et al. 2019, Figure S6).
SELECT
    catalog,
    method,
    count(*) AS n_stfs,
    median(moment_ratio) AS median_moment_ratio,
    stddev_samp(moment_ratio) AS moment_ratio_sd,
    median(misfit) AS median_misfit
FROM subevent_counts
GROUP BY ALL
ORDER BY ALL
