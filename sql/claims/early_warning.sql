-- The published early-warning estimator, replayed over every STF.
WITH updates AS (
    SELECT
        log10(subevent_moment_nm) AS y,
        log10(moment_nm) AS x,
        x - y < 2 AS sizeable,
        estimated_mw - final_mw AS miss,
        subevent_mw - final_mw AS own_miss,
        duration_fraction < 0.2 AS early,
        duration_fraction >= 0.2 AND duration_fraction < 0.4 AS later,
        duration_fraction >= 0.5 AS late
    FROM stored.warning_updates
    JOIN paper_stfs USING (stf_id, catalog)
), largest AS (
    SELECT 100 * median(largest_time_fraction) AS percent, count(*) AS n
    FROM first_and_largest
    SEMI JOIN paper_stfs USING (stf_id, catalog)
    WHERE catalog = 'scardec' AND method = 'gaussian' AND NOT is_at_bound
), words (no_tiny, superseded) AS (
    VALUES ('Without subevents under 1% of the moment,', 'The journal version gives a larger value, which is the row warning_sd.')
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('warning_slope', 'Slope of log Ms against log M0, in real time', 'Danré 2019 Text S1', '0.79',
        regr_slope(y, x), count(*), variant := any_value(no_tiny), variant_value := regr_slope(y, x) FILTER (sizeable)),
    claimed('warning_intercept', 'Intercept of that line', 'Danré 2019 Text S1', '3.12',
        regr_intercept(y, x), count(*),
        variant := any_value(no_tiny), variant_value := regr_intercept(y, x) FILTER (sizeable)),
    claimed('warning_bias', 'Magnitude bias, first 20% of the duration', 'Danré 2019 §3.3', '0.03',
        avg(miss) FILTER (early), count_if(early),
        variant := 'As a median, which the paper plots,', variant_value := median(miss) FILTER (early)),
    claimed('warning_overshoot', 'Magnitude bias, 20% to 40%', 'Danré 2019 Fig. S3', '0.5',
        avg(miss) FILTER (later), count_if(later),
        variant := 'As the median over each subevent''s own estimate, which the figure may show,',
        variant_value := median(own_miss) FILTER (later)),
    claimed('warning_sd', 'Magnitude sd, first 20%', 'Danré 2019 §3.3', '0.52',
        stddev_samp(miss) FILTER (early), count_if(early)),
    claimed('warning_sd_preprint', 'Magnitude sd, first 20%, in the preprint', 'Danré preprint', '0.27',
        stddev_samp(miss) FILTER (early), count_if(early), cause := any_value(superseded),
        variant := 'In the second half of the duration, for which the preprint''s supplement gives it,',
        variant_value := stddev_samp(miss) FILTER (late)),
    claimed('warning_sd_poster', 'Magnitude sd, first 20%, on the poster', 'Danré poster', '0.28',
        stddev_samp(miss) FILTER (early), count_if(early), cause := any_value(superseded)),
    claimed('largest_time', 'Median time of the largest subevent (30 to 50%)', 'Danré 2019 §3.3', '40',
        any_value(largest.percent), any_value(largest.n), within := 10)
]), recursive := true)
FROM updates, largest, words
