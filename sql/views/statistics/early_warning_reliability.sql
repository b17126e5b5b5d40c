-- The reliability diagram: how often earthquakes went on to pass a magnitude, in bins of the probability issued.
-- Updates after the released magnitude has passed it are left out. Filter on period, which has an `all` row.
WITH bins (bin_low, bin_high) AS (
    VALUES (0::DOUBLE, 0.01::DOUBLE), (0.01, 0.05), (0.05, 0.2), (0.2, 0.4), (0.4, 0.6), (0.6, 0.8), (0.8, 1)
), counted AS (
    SELECT
        catalog, period, estimator, threshold_mw, bin_low, bin_high,
        count(*) AS n_updates,
        count(DISTINCT earthquake_id) AS n_earthquakes,
        avg(probability) AS mean_probability,
        avg(has_passed::INTEGER) AS passed_share
    FROM (SELECT *, unnest(periods) AS period FROM warning_chances())
    JOIN bins ON probability >= bin_low AND (probability < bin_high OR bin_high = 1)
    GROUP BY ALL
)
SELECT
    *,
    wilson_end(passed_share, n_earthquakes, -1.96) AS passed_share_low,
    wilson_end(passed_share, n_earthquakes, 1.96) AS passed_share_high
FROM counted
ORDER BY ALL
