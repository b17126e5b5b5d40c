-- How well the subevents' moments add up to the STF's (Danré et al. 2019, Figure S6).
-- STFs with a pulse at a search bound are left out, and counted in n_at_bound.
SELECT
    catalog,
    method,
    count(*) FILTER (NOT is_at_bound) AS n_stfs,
    median(moment_ratio) FILTER (NOT is_at_bound) AS median_moment_ratio,
    stddev_samp(moment_ratio) FILTER (NOT is_at_bound) AS moment_ratio_sd,
    median(misfit) FILTER (NOT is_at_bound) AS median_misfit,
    count(*) FILTER (is_at_bound) AS n_at_bound
FROM subevent_counts
GROUP BY ALL
ORDER BY ALL
