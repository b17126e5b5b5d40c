-- One row per number in the papers, beside its value in this warehouse. It agrees if it is within 5% of the published
-- value or rounds to it (a magnitude must round to it), or is on the stated side of a bound.
WITH gathered AS (
    SELECT 1 AS place, 'Gaussian counts' AS topic, * FROM claims.counts
    UNION ALL SELECT 2, 'Gaussian counts', * FROM claims.depth
    UNION ALL SELECT 3, 'Moment scaling', * FROM claims.scaling
    UNION ALL SELECT 4, 'Kernels', * FROM claims.kernels
    UNION ALL SELECT 5, 'USGS', * FROM claims.usgs
    UNION ALL SELECT 6, 'Early warning', * FROM claims.early_warning
    UNION ALL SELECT 7, 'Early warning', * FROM claims.palu
    UNION ALL SELECT 8, 'Simulations', * FROM claims.ruptures
    UNION ALL SELECT 9, 'Stress drops', * FROM claims.stress
    UNION ALL SELECT 10, 'Brune counts', * FROM claims.brune
    UNION ALL SELECT 11, 'Two pulses', * FROM claims.two_pulses
    UNION ALL SELECT 12, 'Examples', * FROM claims.chile
    UNION ALL SELECT 13, 'Examples', * FROM claims.caroline
    UNION ALL SELECT 14, 'Theory', * FROM claims.theory
    UNION ALL SELECT 15, 'Rupture radii', * FROM claims.radii
), removed AS (
    SELECT string_agg('stfdb decompose --method ' || method || options, ' && ' ORDER BY method) AS restore
    FROM (VALUES
        ('gaussian', ''), ('brune', ' --kernel brune'), ('triangle', ' --kernel triangle'),
        ('gaussian_0.01', ' --threshold 0.01'), ('gaussian_0.05', ' --threshold 0.05'),
        ('gaussian_0.15', ' --threshold 0.15')
    ) AS used (method, options)
    ANTI JOIN stored.methods USING (method)
), judged AS (
    SELECT *, CASE
        WHEN NOT is_held OR sample_size = 0 OR measured IS NULL THEN 'needs data'
        WHEN relation = '=' AND abs(measured - published) <= tolerance THEN 'agrees'
        WHEN (relation = '<' AND measured < published) OR (relation = '>' AND measured > published) THEN 'agrees'
        ELSE 'differs'
    END AS verdict
    FROM gathered
    JOIN paper_selections USING (selection)
    CROSS JOIN removed
)
SELECT
    claim_id, topic, claim, source, relation, published, tolerance,
    if(verdict = 'needs data', NULL, measured) AS measured,
    sample_size, selection, verdict,
    CASE verdict
        WHEN 'differs' THEN coalesce(likely_cause, 'No cause is known.')
        WHEN 'needs data' THEN if(is_held, coalesce(restore, command), command)
    END AS note
FROM judged
ORDER BY place, selection, claim_index
