-- One row per subevent of the published Brune method (Liu et al. 2022).
SELECT
    e.* EXCLUDE (method, sigma_s, half_width_s, support, moment_low_nm, moment_high_nm, moment_fraction, is_in_range),
    d.is_accepted,
    e.moment_fraction,
    e.is_in_range
FROM all_subevents AS e
JOIN stored.decompositions AS d USING (stf_id, method)
WHERE method = 'brune'
