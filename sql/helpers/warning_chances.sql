-- One row per probability that an estimator issued for a threshold that the released magnitude had not yet passed.
CREATE MACRO warning_chances() AS TABLE
SELECT * REPLACE (threshold_mw::DOUBLE AS threshold_mw), final_mw >= threshold_mw::DOUBLE AS has_passed
FROM warning_forecasts()
UNPIVOT (probability FOR threshold_mw IN (probability_mw7 AS '7', probability_mw7_5 AS '7.5', probability_mw8 AS '8'))
WHERE released_mw < threshold_mw::DOUBLE
