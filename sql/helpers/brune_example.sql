-- One row for a SCARDEC STF: its corner, its two Brune pulses and their misfit, and the times by which it and the sum
-- of its pulses have released 90% of their own moment. n is 0 if the STF is not held.
CREATE MACRO brune_example(wanted_id) AS TABLE
WITH fit AS (
    SELECT stf_id, misfit, n_subevents FROM stored.decompositions WHERE stf_id = wanted_id AND method = 'brune'
), pair AS (
    FROM two_pulse_events WHERE catalog = 'scardec' AND stf_id = wanted_id AND method = 'brune'
), samples AS (  -- SCARDEC's steps are even, so sums stand for integrals
    SELECT time_s, sum(moment_rate_nm_s) OVER (ORDER BY time_s) / sum(moment_rate_nm_s) OVER () AS share
    FROM stored.stf_samples
    WHERE catalog = 'scardec' AND stf_id = wanted_id
), summed AS (  -- x after its onset, in units of 1 / 2π fc, a Brune pulse has released 1 - (1 + x) exp(-x)
    SELECT time_s, weighted_avg(1 - (1 + x) * exp(-x), moment_nm) AS share
    FROM (
        SELECT range / 20 AS time_s, moment_nm, 2 * pi() * corner_hz * greatest(time_s - onset_time_s, 0) AS x
        FROM stored.all_subevents, range(2000)
        WHERE catalog = 'scardec' AND stf_id = wanted_id AND method = 'brune'
    )
    GROUP BY time_s
)
SELECT
    whole.corner_hz,
    pair.* EXCLUDE (corner_hz),
    fit.misfit,
    (SELECT min(time_s) FROM samples WHERE share >= 0.9) AS observed_90_s,
    (SELECT min(time_s) FROM summed WHERE share >= 0.9) AS fitted_90_s,
    (SELECT min(time_s) FROM samples) AS start_s,
    'Counted from the first sample, and not from the origin time,' AS from_start,
    printf('Our fit is not an accepted one of two pulses: it has %d, and a misfit of %.2f.', n_subevents, fit.misfit)
        AS not_a_pair,
    count(whole.stf_id) OVER () AS n
FROM (SELECT wanted_id AS stf_id) AS wanted
LEFT JOIN stored.corner_frequencies AS whole USING (stf_id)
LEFT JOIN fit USING (stf_id)
LEFT JOIN pair USING (stf_id)
