-- One row per node of a rupture run.
SELECT *
FROM stored.simulation_profiles
