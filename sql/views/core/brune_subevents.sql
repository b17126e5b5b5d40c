-- One row per subevent of the published Brune method (Liu et al. 2022).
SELECT
    e.* EXCLUDE (method, sigma_s, half_width_s),
    d.is_accepted
FROM all_subevents AS e
JOIN decompositions AS d USING (stf_id, method)
WHERE method = 'brune'
