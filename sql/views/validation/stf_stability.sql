-- One row per STF: how its number of Gaussian subevents varies under small perturbations.
SELECT *
FROM stored.stf_stability
