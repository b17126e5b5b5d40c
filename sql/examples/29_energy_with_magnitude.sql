-- Does scaled energy grow with magnitude? SCARDEC is smooth above about 0.5 Hz, which takes the most from small earthquakes.
SELECT
    floor(mw * 2) / 2 AS from_mw,
    count(*) AS n_stfs,
    quantile_cont(scaled_energy, 0.25) AS lower_quartile,
    median(scaled_energy) AS median_scaled_energy,
    quantile_cont(scaled_energy, 0.75) AS upper_quartile
FROM energies
JOIN stfs USING (stf_id, catalog)
WHERE catalog = 'scardec' AND depth_km < 70 AND caveat IS NULL
GROUP BY from_mw
ORDER BY from_mw
