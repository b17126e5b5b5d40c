-- The STFs that all the papers use: SCARDEC's average ones from 1992 to 2017. The papers call an earthquake
-- strike-slip if its faulting type is from -0.5 to 0.5, which takes in thrusts of shallow dip: is_paper_strike_slip.
SELECT stf_id, catalog, moment_nm, mw, depth_km, mechanism, abs(faulting_type) <= 0.5 AS is_paper_strike_slip
FROM stored.stfs
WHERE catalog = 'scardec' AND year(origin_time) BETWEEN 1992 AND 2017
