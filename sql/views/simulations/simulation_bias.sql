-- How far each estimate from a 3-D run's STF lies from the truth, by ensemble. Runs with a flag are left out, and so are
-- stress drops with a caveat. Energies are compared per unit of moment, so that the runs' sizes do not count as skill.
-- An estimate tells runs apart only if bias_scatter_factor is below true_scatter_factor, the scatter of a constant guess.
WITH sound AS (
    SELECT * FROM simulation_estimates JOIN (SELECT simulation_id, moment_nm FROM stored.simulations) USING (simulation_id)
    WHERE len(flags) = 0
),
pairs AS (
    SELECT
        ensemble, 'stress_drop' AS quantity, convention, simulation_id,
        stress_drop_bias AS bias, true_stress_drop_mpa AS truth
    FROM sound
    WHERE caveat IS NULL
    UNION ALL
    SELECT DISTINCT ensemble, 'energy', NULL, simulation_id, energy_bias, true_radiated_energy_j / moment_nm
    FROM sound
),
summaries AS (
    SELECT
        ensemble, quantity, convention,
        count(*) AS n_runs,
        median(bias) AS median_bias,
        list(bias ORDER BY bias) AS ranked,
        -- The rank of the lower end of a median's 95% interval, whatever the distribution.
        if(n_runs >= 10, floor((n_runs + 1) / 2 - 0.98 * sqrt(n_runs))::BIGINT, NULL) AS rank,
        pow(10, stddev(log10(bias))) AS bias_scatter_factor,
        pow(10, stddev(log10(truth))) AS true_scatter_factor,
        finite(corr(log10(bias * truth), log10(truth))) AS correlation
    FROM pairs
    WHERE bias > 0 AND truth > 0
    GROUP BY ensemble, quantity, convention
)
SELECT
    ensemble, quantity, convention, n_runs, median_bias,
    ranked[rank] AS median_bias_low,
    ranked[-rank] AS median_bias_high,
    bias_scatter_factor, true_scatter_factor, correlation
FROM summaries
