-- The radius k β / fc against that of the largest subevent in a finite-fault model.
-- USGS's models stand in for those of Ye et al. (2016), which the paper uses.
WITH pairs AS (
    SELECT
        catalog = 'usgs' AND mw >= 7 AS chosen,
        max(corner_radius_km) FILTER (k = 0.32) AS usual_km,
        max(corner_radius_km) FILTER (k = 0.23) AS other_km,
        max(slip_radius_km) AS slip_km
    FROM observed_radii()
    GROUP BY stf_id, chosen
)
SELECT unnest(measured_on('USGS models of Mw 7 or more', [
    claimed('radius_correlation', 'Correlation of the radii from corner and slip', 'Liu 2022 §4.1', '0',
        corr(usual_km, slip_km) FILTER (chosen), regr_count(usual_km, slip_km) FILTER (chosen), bound := '>',
        remark := 'USGS''s models stand in for those of the paper.')
]) || measured_on('any finite-fault model', [
    claimed('radius_by_k', 'Radius with k = 0.23 over that with k = 0.32', 'Liu 2022 §4.1', '1.3',
        median(other_km / usual_km), count(usual_km),
        cause := 'The remark contradicts the formula of the paper, r = k β / fc, which we follow.',
        guaranteed := 'The ratio is that of the two k, whatever the models.')
]), recursive := true)
FROM pairs
