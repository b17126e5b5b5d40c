-- The moment-scaling slope that each method reports on synthetic STFs, beside the slope of their true subevents.
-- The default synthetic STFs are self-similar, with a slope of 1, so slope_bias is the method's own doing.
-- STFs out of a method's range, and pulses at a bound of its search, are left out.
WITH pulses AS (
    SELECT stf_id, method, 'found' AS variant, moment_nm FROM measured_subevents()
    WHERE catalog = 'synthetic' AND NOT is_at_bound
    UNION ALL
    SELECT stf_id, '', 'true', moment_nm FROM true_subevents
),
points AS (
    SELECT '' AS sample, method, variant, earthquake, log10(s.moment_nm) AS x, log10(pulses.moment_nm) AS y
    FROM pulses
    JOIN stf_earthquakes() AS s USING (stf_id)
),
fits AS (
    FROM bootstrap_lines(points)
)
SELECT
    found.method,
    found.n_earthquakes,
    found.n_points AS n_subevents,
    found.slope,
    found.slope_low,
    found.slope_high,
    truth.slope AS true_slope,
    truth.slope_low AS true_slope_low,
    truth.slope_high AS true_slope_high,
    found.slope - truth.slope AS slope_bias
FROM fits AS found
JOIN fits AS truth ON found.variant = 'found' AND truth.variant = 'true'
