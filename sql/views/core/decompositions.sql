-- One row per STF and method, also where no subevent was found: `caveat` then says why.
-- The counts of `gaussian` and `gaussian_scaled` have an interval and a support where they are in range.
WITH trials AS (
    SELECT * REPLACE (coalesce(method, 'gaussian') AS method) FROM stored.stf_stability
)
SELECT d.*, trials.count_low, trials.count_high, trials.count_support
FROM stored.decompositions AS d
LEFT JOIN trials USING (stf_id, catalog, method)
