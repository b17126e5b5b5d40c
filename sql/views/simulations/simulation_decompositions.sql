-- One row per 2-D run and method. A run's STF is smoothed before it is decomposed.
SELECT *
FROM stored.simulation_decompositions
