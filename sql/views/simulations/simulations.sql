-- One row per rupture run. Its moment is per metre of fault width, so it has no magnitude.
WITH counts AS (
    SELECT simulation_id, n_subevents FROM stored.simulation_decompositions WHERE method = 'gaussian'
)
SELECT r.* EXCLUDE (flags, code_version), counts.n_subevents, r.flags, r.code_version
FROM stored.simulations AS r
LEFT JOIN counts USING (simulation_id)
