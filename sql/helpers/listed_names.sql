-- The earthquakes that the list of names knows. A name goes to the one earthquake that fits it best, within
-- 150 km and half a magnitude unit, and within 2 minutes or, where only a date (perhaps local) is known, a day.
CREATE MACRO listed_names(rows_name) AS TABLE
WITH pairs AS (
    SELECT
        e.event_id,
        n.name,
        n.other_names,
        n.origin_time AS entry,
        abs(epoch(e.origin_time - n.origin_time) - 30) AS apart_s,  -- the list gives the minute
        abs(e.mw - n.mw) AS apart_mw
    FROM lists.earthquake_names AS n
    CROSS JOIN (VALUES (-1), (0), (1)) AS shifts (days)
    JOIN query_table(rows_name) AS e ON e.origin_date = n.origin_time::DATE + shifts.days
    WHERE distance_km(e.latitude, e.longitude, n.latitude, n.longitude) <= 150
)
SELECT DISTINCT ON (event_id) event_id, name, other_names
FROM (
    SELECT DISTINCT ON (entry) *
    FROM pairs
    WHERE coalesce(apart_s, 0) <= 120 AND apart_mw <= 0.5
    ORDER BY entry, apart_s, apart_mw, event_id
)
ORDER BY event_id, apart_s, apart_mw, entry
