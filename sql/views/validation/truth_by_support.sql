-- How often a subevent of `gaussian` in a synthetic STF is a true one, by its support. A bin holds its upper
-- end, so the last one is `support > 0.9`.
WITH binned AS (
    SELECT greatest(ceil(round(support * 10, 6)), 1) AS tenths, true_index
    FROM stored.subevent_stability AS found
    LEFT JOIN (FROM stored.truth_matches WHERE method = 'gaussian') USING (stf_id, subevent_index)
    WHERE found.catalog = 'synthetic' AND coalesce(found.method, 'gaussian') = 'gaussian' AND support IS NOT NULL
)
SELECT
    (tenths - 1) / 10 AS bin_low,
    tenths / 10 AS bin_high,
    count(*) AS n_found,
    count(true_index) / count(*) AS precision
FROM binned
GROUP BY tenths
