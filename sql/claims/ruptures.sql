-- Ruptures on a self-affine prestress, and the control on a uniform one.
WITH rough AS (
    SELECT
        count(*) AS n,
        count_if(is_contained) AS n_contained,
        log10(max(moment_nm_per_m) FILTER (is_contained)
            / min(nullif(moment_nm_per_m, 0)) FILTER (is_contained)) AS decades
    FROM paper_runs
    WHERE preset = 'self_affine'
), logs AS (
    SELECT preset, simulation_id, is_contained, log10(e.moment_nm_per_m) AS y, log10(r.moment_nm_per_m) AS x
    FROM stored.simulation_subevents AS e
    JOIN paper_runs AS r USING (simulation_id)
    WHERE method = 'gaussian' AND NOT is_at_bound
), fit AS (
    SELECT
        regr_slope(y, x) FILTER (is_contained) AS slope,
        regr_intercept(y, x) FILTER (is_contained) AS intercept,
        count_if(is_contained) AS n,
        regr_slope(y, x) AS slope_of_all,
        regr_intercept(y, x) AS intercept_of_all,
        'With the runs that left the fault, which the paper says it drops,' AS with_all
    FROM logs
    WHERE preset = 'self_affine'
), even AS (
    SELECT count(*) / count(DISTINCT simulation_id) AS pulses, count(DISTINCT simulation_id) AS n
    FROM logs
    WHERE preset = 'uniform' AND is_contained
)
SELECT unnest(measured_on('self-affine runs', [
    claimed('runs_contained', 'Runs that stay on the fault, of 600', 'Danré 2019 §2.2', '499',
        600 * n_contained / rough.n, rough.n,
        remark := printf('The random prestresses are other ones: chance alone moves such a count by %.0f (one sd).',
            sqrt(n_contained * (1 - n_contained / rough.n)))),
    claimed('runs_decades', 'Decades of moment that they span', 'Danré 2019 §2.2', '2',
        decades, n_contained, bound := '>'),
    claimed('runs_slope', 'Simulated slope of log Ms against log M0', 'Danré 2019 §3.2', '0.8',
        slope, fit.n, variant := with_all, variant_value := slope_of_all),
    claimed('runs_intercept', 'Simulated intercept of log Ms against log M0', 'Danré 2019 §3.2', '2.30',
        intercept, fit.n, variant := with_all, variant_value := intercept_of_all)
]) || measured_on('uniform runs', [
    claimed('uniform_pulses', 'Mean count on a uniform prestress: one pulse', 'Danré 2019 §4', '1.00', pulses, even.n,
        cause := 'A long run is one skewed pulse, which the symmetric Gaussians split in two.')
]), recursive := true)
FROM rough, fit, even
