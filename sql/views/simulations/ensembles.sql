-- One row per ensemble of rupture runs, with every parameter that its runs depend on.
WITH counts AS (
    SELECT ensemble, count(*) AS n_runs FROM stored.simulations GROUP BY ensemble
)
SELECT e.* EXCLUDE (parameters_json), coalesce(n_runs, 0) AS n_runs, e.parameters_json
FROM stored.ensembles AS e
LEFT JOIN counts USING (ensemble)
