-- What subevents add to the early warning: the skill of `calibrated` over each baseline that uses none, with a 95%
-- interval from resampling earthquakes. It is the Brier skill of passing threshold_mw, or where that is NULL the same
-- for the squared error of the magnitude. Filter on period and updates, which each have an `all` row.
WITH losses AS NOT MATERIALIZED (  -- so that a query's filters reach the files
    SELECT *, pow(probability - has_passed::INTEGER, 2) AS loss FROM warning_chances()
    UNION ALL BY NAME
    SELECT *, pow(estimated_mw - final_mw, 2) AS loss FROM warning_forecasts()
), pairs AS (
    SELECT own.*, other.estimator AS baseline, other.loss AS baseline_loss
    FROM losses AS own
    JOIN losses AS other ON own.catalog = other.catalog AND own.stf_id = other.stf_id AND own.update_index = other.update_index
        AND own.threshold_mw IS NOT DISTINCT FROM other.threshold_mw
    WHERE own.estimator = 'calibrated' AND other.estimator IN ('released_and_time', 'released_time_and_rate')
), per_group AS (  -- the earthquakes are dealt into 200 groups, as in bootstrap_lines
    SELECT
        catalog, period, updates, threshold_mw, baseline,
        id_checksum(earthquake_id) % 200 AS slot,
        count(*) AS n,
        count(DISTINCT earthquake_id) AS n_earthquakes,
        count(DISTINCT earthquake_id) FILTER (has_passed) AS n_passed,
        sum(loss) AS loss,
        sum(baseline_loss) AS baseline_loss
    FROM (SELECT *, unnest(periods) AS period FROM pairs)
    JOIN (VALUES ('all'), ('first')) AS scored (updates) ON updates = 'all' OR update_index = 1
    GROUP BY ALL
), totals AS (
    SELECT
        catalog, period, updates, threshold_mw, baseline,
        sum(n)::BIGINT AS n_updates,
        sum(n_earthquakes)::BIGINT AS n_earthquakes,
        if(threshold_mw IS NULL, NULL, sum(n_passed))::BIGINT AS n_passed,
        sum(loss) / sum(n) AS score,
        sum(baseline_loss) / sum(n) AS baseline_score,
        list(slot + 1) AS slots,
        list(loss) AS group_losses,
        list(baseline_loss) AS baseline_losses
    FROM per_group
    GROUP BY catalog, period, updates, threshold_mw, baseline
), resampled AS (
    SELECT
        * EXCLUDE (slots, group_losses, baseline_losses, draws),
        list_select(draws, slots) AS weights,
        finite(1 - list_inner_product(weights, group_losses) / list_inner_product(weights, baseline_losses)) AS gain
    FROM totals
    CROSS JOIN bootstrap_draws(1000, 200)
)
SELECT
    * EXCLUDE (weights, gain),
    finite(1 - score / baseline_score) AS skill,
    round(quantile_cont(gain, 0.025) FILTER (n_earthquakes >= 10 AND coalesce(n_passed >= 5, true)), 4) AS skill_low,
    round(quantile_cont(gain, 0.975) FILTER (n_earthquakes >= 10 AND coalesce(n_passed >= 5, true)), 4) AS skill_high
FROM resampled
GROUP BY ALL
ORDER BY ALL
