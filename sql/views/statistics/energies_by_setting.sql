-- Radiated energy for its moment, by tectonic setting. Energies with a caveat, such as those that one step or the
-- noise dominates, are left out and counted in n_flagged.
WITH marked AS (
    SELECT catalog, setting, mw, scaled_energy, apparent_stress_mpa, reef, e.caveat IS NULL AS is_used
    FROM energies AS e
    JOIN stfs USING (stf_id, catalog)
    WHERE setting IS NOT NULL
)
SELECT
    catalog,
    setting,
    count(*) FILTER (is_used) AS n_stfs,
    median(scaled_energy) FILTER (is_used) AS median_scaled_energy,
    median(apparent_stress_mpa) FILTER (is_used) AS median_apparent_stress_mpa,
    median(reef) FILTER (is_used) AS median_reef,
    median(mw) FILTER (is_used) AS median_mw,
    count(*) FILTER (NOT is_used) AS n_flagged
FROM marked
GROUP BY ALL
ORDER BY ALL
