-- The Gaussian subevents of crustal and deeper earthquakes above Mw 6.5.
WITH groups AS (
    SELECT n_subevents AS n, is_paper_strike_slip AS strike, depth_km < 35 AS crustal
    FROM paper_stfs
    JOIN stored.decompositions USING (stf_id, catalog)
    WHERE method = 'gaussian' AND n_subevents > 0 AND mw > 6.5
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('n_crustal_strike_slip', 'Strike-slip STFs, Mw > 6.5, shallower than 35 km', 'Danré 2019 §3.1', '267',
        count_if(strike AND crustal), count(*)),
    claimed('n_deep_strike_slip', 'Strike-slip STFs, Mw > 6.5, deeper than 35 km', 'Danré 2019 §3.1', '142',
        count_if(strike AND NOT crustal), count(*)),
    claimed('median_crustal_strike_slip', 'Median count, strike-slip, Mw > 6.5, shallower', 'Danré 2019 §3.1', '5',
        median(n) FILTER (strike AND crustal), count_if(strike AND crustal)),
    claimed('median_deep_strike_slip', 'Median count, strike-slip, Mw > 6.5, deeper', 'Danré 2019 §3.1', '3',
        median(n) FILTER (strike AND NOT crustal), count_if(strike AND NOT crustal)),
    claimed('median_crustal_dip_slip', 'Median count, dip-slip, Mw > 6.5, shallower', 'Danré 2019 §3.1', '3',
        median(n) FILTER (NOT strike AND crustal), count_if(NOT strike AND crustal)),
    claimed('median_deep_dip_slip', 'Median count, dip-slip, Mw > 6.5, deeper', 'Danré 2019 §3.1', '3',
        median(n) FILTER (NOT strike AND NOT crustal), count_if(NOT strike AND NOT crustal))
]), recursive := true)
FROM groups
