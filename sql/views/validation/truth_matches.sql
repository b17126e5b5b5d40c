-- One row per subevent that a method found in a synthetic STF, with the true subevent that it matches, if any.
-- Two match when each is the other's nearest in peak time, and the peaks are at most half the true σ apart.
WITH pairs AS (
    SELECT
        stf_id,
        method,
        m.subevent_index,
        true_index,
        t.moment_nm AS true_moment_nm,
        t.moment_fraction AS true_moment_fraction,
        t.overlap
    FROM stored.truth_matches AS m
    JOIN (SELECT * RENAME (subevent_index AS true_index) FROM true_subevents) AS t USING (stf_id, true_index)
)
SELECT
    stf_id,
    method,
    subevent_index,
    peak_time_s,
    moment_nm,
    moment_nm / main_moment_nm AS moment_fraction,
    true_index IS NOT NULL AS is_true,
    true_index,
    true_moment_nm,
    true_moment_fraction,
    overlap,
    is_at_bound
FROM stored.all_subevents
LEFT JOIN pairs USING (stf_id, method, subevent_index)
WHERE catalog = 'synthetic'
