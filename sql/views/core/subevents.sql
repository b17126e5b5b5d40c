-- One row per subevent of the published Gaussian method (Danré et al. 2019), with how stable it is.
SELECT
    e.* EXCLUDE (method, onset_time_s, half_width_s, corner_hz),
    trials.support,
    trials.moment_low_nm,
    trials.moment_high_nm
FROM all_subevents AS e
LEFT JOIN stored.subevent_stability AS trials USING (stf_id, subevent_index)
WHERE e.method = 'gaussian'
