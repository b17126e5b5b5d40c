-- One row per time step of a rupture run, unsmoothed.
SELECT *
FROM stored.simulation_samples
