-- One row per node of a 2-D run, and per node that slipped in a 3-D run.
SELECT *
FROM stored.simulation_profiles
