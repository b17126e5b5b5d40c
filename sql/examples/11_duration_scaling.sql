-- Does a subevent's duration grow as the cube root of its moment, as it would at a constant stress drop?
SELECT catalog, n_subevents, slope, slope_low, slope_high, 1 / 3 BETWEEN slope_low AND slope_high AS allows_cube_root
FROM duration_scaling
WHERE catalog IN (SELECT catalog FROM stfs WHERE event_id IS NOT NULL)  -- real earthquakes
    AND method = 'gaussian' AND predictor = 'subevent_moment' AND slope_low IS NOT NULL
ORDER BY catalog
