-- One row per time step of a 2-D run, unsmoothed. Those of a 3-D run are in `stf_samples`.
SELECT *
FROM stored.simulation_samples
