-- Which large, shallow earthquakes radiated least for their size? Tsunami earthquakes are known for this.
-- Every energy is taken in the same rock, so that the STF ranks them and not the layer of PREM.
SELECT
    stf_id,
    region,
    mw,
    point_source_energy_j(moment_nm, energy_integral_per_s3, 2800, 6900, 6900 / sqrt(3)) / moment_nm AS scaled_energy,
    duration_s,
    reef
FROM energies
JOIN stfs USING (stf_id, catalog)
WHERE catalog = 'scardec' AND mw >= 7 AND depth_km < 70 AND caveat IS NULL
ORDER BY scaled_energy, stf_id
LIMIT 10
