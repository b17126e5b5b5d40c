-- One row per pair of catalogs: how well they agree on the earthquakes that both hold.
-- Differences are the other catalog's value less the first's, and factors the other's over the first's.
SELECT
    catalog,
    other_catalog,
    count(DISTINCT event_id) AS n_earthquakes,
    count(*) AS n_pairs,
    avg(other_mw - mw) AS mean_mw_difference,
    stddev_samp(other_mw - mw) AS sd_mw_difference,
    median(finite(other_duration_s / duration_s)) AS median_duration_factor,
    median(other_corner_hz / corner_hz) AS median_corner_factor,
    avg(other_n_subevents - n_subevents) AS mean_count_difference,
    avg((other_n_subevents = n_subevents)::INTEGER) AS equal_count_share,
    finite(corr(other_n_subevents, n_subevents)) AS count_correlation
FROM catalog_comparison
GROUP BY ALL
