-- How many Brune pulses earthquakes up to Mw 8 have, in the fits that are accepted, and what that depends on.
-- A pulse at a search bound is a peak all the same, so it counts.
WITH counted AS (
    SELECT
        n_subevents AS found,
        if(is_accepted, nullif(n_subevents, 0), NULL) AS n,
        mw,
        is_paper_strike_slip AS strike,
        depth_km < 50 AS shallow,
        depth_km > 600 AS deep,
        depth_km BETWEEN 50 AND 600 AS middle,
        'With the fits that the paper discards for their misfit,' AS uncut
    FROM paper_stfs
    JOIN stored.decompositions USING (stf_id, catalog)
    WHERE method = 'brune' AND mw <= 8
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('brune_n_stfs', 'STFs up to Mw 8', 'Liu 2022 §3.1', '3348', count(*), count(*),
        guaranteed := 'Nearly every STF of the selection is below Mw 8.'),
    claimed('brune_multiple', 'STFs with two or more Brune pulses', 'Liu 2022 §3.1', '1640',
        count(*) FILTER (n >= 2), count(*), variant := any_value(uncut), variant_value := count_if(found >= 2)),
    claimed('brune_2', 'STFs with 2 Brune pulses', 'Liu 2022 §3.3', '714',
        count(*) FILTER (n = 2), count(*), variant := any_value(uncut), variant_value := count_if(found = 2)),
    claimed('brune_3', 'STFs with 3 Brune pulses', 'Liu 2022 §3.3', '361',
        count(*) FILTER (n = 3), count(*), variant := any_value(uncut), variant_value := count_if(found = 3)),
    claimed('brune_4', 'STFs with 4 Brune pulses', 'Liu 2022 §3.3', '198',
        count(*) FILTER (n = 4), count(*), variant := any_value(uncut), variant_value := count_if(found = 4)),
    claimed('brune_5', 'STFs with 5 Brune pulses', 'Liu 2022 §3.3', '104',
        count(*) FILTER (n = 5), count(*), variant := any_value(uncut), variant_value := count_if(found = 5)),
    claimed('brune_by_magnitude', 'Pulses gained per unit of magnitude', 'Liu 2022 Fig. 5a', '0',
        regr_slope(n, mw), count(n), bound := '>'),
    claimed('brune_by_faulting', 'Mean count, strike-slip over dip-slip', 'Liu 2022 Fig. 5b', '1',
        avg(n) FILTER (strike) / avg(n) FILTER (NOT strike), count(n), bound := '>'),
    claimed('brune_many_strike_slip', 'STFs of 8 or more pulses that are not strike-slip', 'Liu 2022 §3.2', '0',
        count(*) FILTER (n >= 8 AND NOT strike), count(n)),
    claimed('brune_shallow', 'Mean count, above 50 km over 50 to 600 km', 'Liu 2022 Fig. 5c', '1',
        avg(n) FILTER (shallow) / avg(n) FILTER (middle), count(n) FILTER (NOT deep), bound := '>'),
    claimed('brune_deep', 'Mean count, below 600 km over 50 to 600 km', 'Liu 2022 Fig. 5c', '1',
        avg(n) FILTER (deep) / avg(n) FILTER (middle), count(n) FILTER (NOT shallow), bound := '>')
]), recursive := true)
FROM counted
