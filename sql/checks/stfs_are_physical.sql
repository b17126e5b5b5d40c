-- STFs with a moment, duration or place that cannot be.
SELECT stf_id, moment_nm, duration_s, latitude, longitude
FROM stored.stfs
WHERE NOT coalesce(moment_nm > 0, list_contains(flags, 'relative'))
    OR NOT coalesce(duration_s > 0, false)
    OR abs(latitude) > 90
    OR abs(longitude) > 180
