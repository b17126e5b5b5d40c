-- Subevents without a positive moment and duration.
SELECT stf_id, method, subevent_index, moment_nm, duration_s
FROM stored.all_subevents
WHERE NOT coalesce(moment_nm > 0, main_moment_nm IS NULL) OR NOT coalesce(duration_s > 0, false)
