-- One row per STF: how its number of subevents by the method `gaussian` varies under small perturbations.
SELECT * EXCLUDE (method)
FROM stored.stf_stability
WHERE coalesce(method, 'gaussian') = 'gaussian'
