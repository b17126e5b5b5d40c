-- One row per subevent of a 2-D run's smoothed STF, by any method. Those of a 3-D run are in `all_subevents`.
SELECT e.*, r.moment_nm_per_m AS main_moment_nm_per_m, r.is_contained
FROM stored.simulation_subevents AS e
JOIN stored.simulations AS r USING (simulation_id)
