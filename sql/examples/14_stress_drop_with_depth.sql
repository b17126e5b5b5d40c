-- Does stress drop rise with depth, once the shear velocity at that depth is allowed for?
-- `brune` takes that velocity from PREM. `duration` takes 3,900 m/s at every depth, which nearly triples the deepest values.
SELECT
    convention,
    floor(depth_km / 100) * 100 AS top_km,
    count(*) AS n_stfs,
    quantile_cont(stress_drop_mpa, 0.25) AS lower_quartile_mpa,
    median(stress_drop_mpa) AS median_mpa,
    quantile_cont(stress_drop_mpa, 0.75) AS upper_quartile_mpa
FROM stress_drops
JOIN stfs USING (stf_id, catalog)
WHERE catalog = 'scardec' AND convention IN ('brune', 'duration') AND NOT is_at_band_edge AND is_in_range IS NOT FALSE
GROUP BY ALL
ORDER BY convention, top_km
