-- One row per probability that an estimator issued for a threshold that the released magnitude had not yet passed.
CREATE MACRO warning_chances() AS TABLE
WITH issued AS (
    SELECT
        *,
        unnest([7, 7.5, 8]::DOUBLE[]) AS threshold_mw,
        unnest([probability_mw7, probability_mw7_5, probability_mw8]) AS probability
    FROM warning_forecasts()
    WHERE probability_mw7 IS NOT NULL
)
SELECT *, final_mw >= threshold_mw AS has_passed
FROM issued
WHERE released_mw < threshold_mw
