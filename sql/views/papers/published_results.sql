-- One row per number in the papers, beside its value in this warehouse. It matches if it is within 5% of the published
-- value or rounds to it (a magnitude must round to it), or is on the stated side of a bound. A match is `agrees` only
-- if it is independent evidence; otherwise it is `chosen to match` or `guaranteed`.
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
    UNION ALL SELECT 12, 'Two pulses', * FROM claims.two_pulse_stress
    UNION ALL SELECT 13, 'Examples', * FROM claims.chile
    UNION ALL SELECT 14, 'Examples', * FROM claims.caroline
    UNION ALL SELECT 15, 'Theory', * FROM claims.theory
    UNION ALL SELECT 16, 'Rupture radii', * FROM claims.radii
), removed AS (
    SELECT string_agg('stfdb decompose --method ' || method, ' && ' ORDER BY method) AS restore
    FROM (VALUES
        ('gaussian'), ('brune'), ('triangle'), ('gaussian_0.01'), ('gaussian_0.05'), ('gaussian_0.15')
    ) AS used (method)
    ANTI JOIN stored.methods USING (method)
), judged AS (
    SELECT
        *,
        sample_size = 0 OR measured IS NULL AS is_absent,
        CASE
            WHEN NOT is_held THEN 'needs data'
            WHEN is_absent THEN if(why_absent IS NULL, 'needs data', 'differs')
            WHEN NOT is_match(measured, relation, published, tolerance) THEN 'differs'
            WHEN evidence = 'chosen' THEN 'chosen to match'
            WHEN evidence = 'guaranteed' THEN 'guaranteed'
            ELSE 'agrees'
        END AS verdict,
        is_match(variant_measured, relation, published, tolerance) AS variant_matches,
        printf(
            '%s it is %s, which %s.',
            variant_words,
            printf(if(abs(variant_measured) < 100, '%.3g', '%.0f'), variant_measured),
            CASE
                WHEN NOT variant_matches THEN 'differs too'
                WHEN known_cause IS NULL THEN 'would agree; whether that is the cause is not known'
                ELSE 'would agree'
            END
        ) AS tried
    FROM gathered
    JOIN paper_selections USING (selection)
    CROSS JOIN removed
)
SELECT
    claim_id, topic, claim, source, relation, published, tolerance,
    if(verdict = 'needs data', NULL, measured) AS measured,
    sample_size, selection, verdict,
    CASE
        WHEN verdict = 'needs data' THEN if(is_held, coalesce(restore, command), command)
        WHEN is_absent THEN why_absent
        WHEN verdict = 'differs' THEN
            concat_ws(' ', coalesce(known_cause, if(variant_matches, NULL, 'No cause is known.')), tried, remark_words)
        ELSE nullif(concat_ws(' ', why_dependent, remark_words), '')
    END AS note,
    evidence
FROM judged
ORDER BY place, selection, claim_index
