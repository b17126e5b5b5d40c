-- Do source spectra fall off as f⁻², as Brune's model has it, and does the stress drop depend on magnitude?
SELECT
    floor(mw * 2) / 2 AS from_mw,
    count(*) AS n_stfs,
    median(fit.falloff) AS median_falloff,
    median(fit.max_hz) AS median_max_hz,
    median(stress.stress_drop_mpa) AS median_stress_drop_mpa
FROM spectral_fits AS fit
JOIN stress_drops AS stress USING (stf_id, catalog)
JOIN stfs USING (stf_id, catalog)
WHERE catalog = 'scardec' AND depth_km < 70 AND model = 'free_falloff' AND convention = 'spectral'
GROUP BY from_mw
ORDER BY from_mw
