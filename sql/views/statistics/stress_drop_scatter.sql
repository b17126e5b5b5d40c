-- Median and scatter of the stress drops of whole earthquakes (Liu et al. 2022, section 4.2).
SELECT
    catalog,
    convention,
    count(*) AS n_stfs,
    median(stress_drop_mpa) AS median_stress_drop_mpa,
    pow(10, stddev_samp(log10(stress_drop_mpa))) AS scatter_factor
FROM stress_drops
WHERE stress_drop_mpa > 0
GROUP BY ALL
ORDER BY ALL
