-- Rupture runs whose stored time steps are not the number that was simulated, and steps without a run.
WITH counts AS (
    SELECT simulation_id, count(*) AS n_stored FROM stored.simulation_samples GROUP BY simulation_id
    UNION ALL
    SELECT stf_id, n_samples FROM stored.stfs SEMI JOIN stored.simulations USING (stf_id)
)
SELECT simulation_id, n_samples, n_stored
FROM stored.simulations
FULL JOIN counts USING (simulation_id)
WHERE n_samples IS DISTINCT FROM n_stored
    AND (moment_nm IS NULL OR stf_id IS NOT NULL)  -- a 3-D run that never moved has no STF
