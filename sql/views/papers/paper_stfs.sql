-- The STFs that all the papers use: SCARDEC's average ones from 1992 to 2017.
SELECT stf_id, catalog, moment_nm, mw, depth_km, mechanism
FROM stored.stfs
WHERE catalog = 'scardec' AND year(origin_time) BETWEEN 1992 AND 2017
