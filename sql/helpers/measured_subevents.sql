-- The subevents that summaries use: those of decompositions in range. A pulse that ended at a bound of the search
-- keeps its row, so that it can be counted, but its moment and duration are NULL, so that no summary takes them in.
CREATE MACRO measured_subevents() AS TABLE
SELECT * REPLACE (if(is_at_bound, NULL, moment_nm) AS moment_nm, if(is_at_bound, NULL, duration_s) AS duration_s)
FROM stored.all_subevents
WHERE is_in_range IS NOT FALSE
