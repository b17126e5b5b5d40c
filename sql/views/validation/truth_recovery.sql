-- Each method's precision, recall and moment bias on synthetic STFs: over all (split = 'all'), and by size and overlap.
-- Precision goes by the found subevent's size, recall and bias by the true one's. A false subevent has no overlap,
-- so precision by overlap is under stf_overlap. The errors of moment leave out pulses at a bound of the search.
WITH quakes AS (
    SELECT stf_id, floor(mw * 2)::INTEGER AS size, share_bin(sum(overlap * moment_fraction), 5) AS crowding
    FROM true_subevents
    JOIN stored.stfs USING (stf_id)
    GROUP BY stf_id, mw
),
found_cells AS (
    SELECT
        method, size, crowding,
        share_bin(moment_fraction, 10) AS found_share,
        share_bin(true_moment_fraction, 10) AS true_share,
        share_bin(overlap, 5) AS hidden,
        count(*) AS n,
        count(true_index) AS n_matched,
        count(true_index) FILTER (NOT is_at_bound) AS n_measured,
        sum(log10(moment_nm / true_moment_nm)) FILTER (NOT is_at_bound) AS errors,
        sum(log10(moment_nm / true_moment_nm) ^ 2) FILTER (NOT is_at_bound) AS squares
    FROM truth_matches
    JOIN quakes USING (stf_id)
    GROUP BY ALL
),
true_cells AS (
    SELECT size, crowding, share_bin(moment_fraction, 10) AS true_share, share_bin(overlap, 5) AS hidden, count(*) AS n
    FROM true_subevents
    JOIN quakes USING (stf_id)
    GROUP BY ALL
),
tallies AS (
    SELECT method, n AS n_true, unnest(truth_bins(size, true_share, hidden, crowding), recursive := true)
    FROM true_cells CROSS JOIN methods
    UNION ALL BY NAME
    SELECT
        method, n_matched AS n_recalled, n_measured, errors, squares,
        unnest(truth_bins(size, true_share, hidden, crowding), recursive := true)
    FROM found_cells WHERE n_matched > 0
    UNION ALL BY NAME
    SELECT method, n AS n_found, n_matched, unnest(truth_bins(size, found_share, NULL, crowding), recursive := true)
    FROM found_cells
)
SELECT
    method, split, bin_low, bin_high,
    coalesce(sum(n_true), 0)::BIGINT AS n_true,
    if(split = 'overlap', NULL, coalesce(sum(n_found), 0))::BIGINT AS n_found,
    sum(n_matched) / sum(n_found) AS precision,
    coalesce(sum(n_recalled), 0) / sum(n_true) AS recall,
    sum(errors) / sum(n_measured) AS log_moment_bias,
    sqrt(sum(squares) / sum(n_measured)) AS log_moment_rms
FROM tallies
WHERE split = 'all' OR bin_low IS NOT NULL
GROUP BY method, split, bin_low, bin_high
