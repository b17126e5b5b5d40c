-- One row per subevent of the published Gaussian method (Danré et al. 2019), with how stable it is.
-- Where `is_in_range` is false, read the method `gaussian_scaled` in `all_subevents` instead.
SELECT * EXCLUDE (method, onset_time_s, half_width_s, corner_hz)
FROM all_subevents
WHERE method = 'gaussian'
