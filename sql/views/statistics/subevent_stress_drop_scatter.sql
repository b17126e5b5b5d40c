-- Median and scatter of the stress drops of subevents, and their median ratio to the earthquake's.
SELECT
    catalog,
    method,
    convention,
    count(*) AS n_subevents,
    median(stress_drop_mpa) AS median_stress_drop_mpa,
    pow(10, stddev_samp(log10(stress_drop_mpa))) AS scatter_factor,
    median(stress_drop_ratio) AS median_stress_drop_ratio
FROM stress_drop_ratios
WHERE stress_drop_mpa > 0
GROUP BY ALL
ORDER BY ALL
