-- One row per early-warning update and estimator. time_s is the peak that prompts the update.
-- Only `calibrated` has an interval and probabilities. An STF outside the range of the early warning has no rows.
WITH estimators (estimator) AS (
    VALUES ('published'), ('calibrated')
)
SELECT
    stf_id,
    catalog,
    estimator,
    update_index,
    time_s,
    issued_time_s,
    duration_fraction,
    if(estimator = 'calibrated', calibrated_mw, estimated_mw) AS estimated_mw,
    if(estimator = 'calibrated', mw_low, NULL) AS mw_low,
    if(estimator = 'calibrated', mw_high, NULL) AS mw_high,
    released_mw,
    final_mw,
    subevent_moment_nm,
    subevent_mw,
    if(estimator = 'calibrated', probability_mw7, NULL) AS probability_mw7,
    if(estimator = 'calibrated', probability_mw7_5, NULL) AS probability_mw7_5,
    if(estimator = 'calibrated', probability_mw8, NULL) AS probability_mw8
FROM stored.warning_updates
CROSS JOIN estimators
