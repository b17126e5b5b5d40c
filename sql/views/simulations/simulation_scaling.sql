-- How subevent moment grows with a contained 2-D run's moment, by ensemble and method: log10 Ms = slope * log10 M0 + intercept,
-- in N m per metre of fault width. n_earthquakes counts the contained runs that have a subevent.
-- Pulses whose width or corner ended at a bound of its search are left out.
WITH points AS (
    SELECT
        ensemble AS sample,
        method,
        '' AS variant,
        id_checksum(simulation_id) AS earthquake,
        log10(main_moment_nm_per_m) AS x,
        log10(moment_nm_per_m) AS y
    FROM simulation_subevents
    WHERE is_contained AND NOT is_at_bound
),
left_out AS (
    SELECT ensemble AS sample, method, count(*) AS n_at_bound
    FROM simulation_subevents
    WHERE is_contained AND is_at_bound
    GROUP BY ALL
),
runs AS (
    SELECT
        r.ensemble AS sample,
        method,
        count(*) AS n_runs,
        avg(is_contained::INTEGER) AS contained_fraction,
        log10(
            max(moment_nm_per_m) FILTER (is_contained) / min(nullif(moment_nm_per_m, 0)) FILTER (is_contained)
        ) AS moment_decades,
        avg(n_subevents) FILTER (is_contained) AS mean_subevents
    FROM stored.simulations AS r
    JOIN stored.simulation_decompositions USING (simulation_id)
    GROUP BY ALL
)
SELECT
    sample AS ensemble,
    runs.* EXCLUDE (sample),
    coalesce(n_points, 0) AS n_subevents,
    coalesce(n_earthquakes, 0) AS n_earthquakes,
    fit.* EXCLUDE (sample, method, variant, n_points, n_earthquakes),
    coalesce(n_at_bound, 0) AS n_at_bound
FROM runs
LEFT JOIN bootstrap_lines(points) AS fit USING (sample, method)
LEFT JOIN left_out USING (sample, method)
