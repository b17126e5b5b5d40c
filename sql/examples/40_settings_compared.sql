-- Do earthquakes inside a slab have fewer subevents, higher stress drops and more energy than those on its interface?
-- The values are empty until `stfdb fetch regimes` has run.
SELECT setting, c.n_stfs, c.median_mw, mean_subevents, median_stress_drop_mpa, median_scaled_energy
FROM (VALUES ('interface'), ('intraslab'), ('subduction_crust'), ('active_crust'), ('stable_crust')) AS named (setting)
LEFT JOIN (FROM counts_by_setting WHERE catalog = 'scardec' AND method = 'gaussian') AS c USING (setting)
LEFT JOIN (FROM stress_drops_by_setting WHERE catalog = 'scardec' AND convention = 'spectral') USING (setting)
LEFT JOIN (FROM energies_by_setting WHERE catalog = 'scardec') USING (setting)
ORDER BY setting
