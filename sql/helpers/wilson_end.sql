-- One end of Wilson's interval for a share of n trials, z standard deviations out.
CREATE MACRO wilson_end(share, n, z) AS
    least(1, greatest(0,
        (share + z * z / (2 * n) + z * sqrt(share * (1 - share) / n + z * z / (4 * n * n))) / (1 + z * z / n)
    ))
