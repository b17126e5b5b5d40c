-- Log10 subevent moment (Ms) against log10 main-event moment (M0), at four thresholds.
WITH logs AS (
    SELECT
        log10(e.moment_nm) AS y,
        log10(main_moment_nm) AS x,
        method = 'gaussian' AS usual,
        method = 'gaussian_0.01' AS at_1,
        method = 'gaussian_0.05' AS at_5,
        method = 'gaussian_0.15' AS at_15
    FROM measured_subevents() AS e
    SEMI JOIN paper_stfs USING (stf_id, catalog)
    WHERE catalog = 'scardec' AND NOT is_at_bound
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('moment_slope', 'Slope of log Ms against log M0', 'Danré 2019 §3.2', '0.79',
        regr_slope(y, x) FILTER (usual), count_if(usual)),
    claimed('moment_intercept', 'Intercept of log Ms against log M0', 'Danré 2019 §3.2', '3.22',
        regr_intercept(y, x) FILTER (usual), count_if(usual)),
    claimed('moment_slope_0.01', 'Slope at threshold 0.01', 'Danré 2019 Fig. S2', '0.72',
        regr_slope(y, x) FILTER (at_1), count_if(at_1)),
    claimed('moment_slope_0.05', 'Slope at threshold 0.05, said to be unchanged', 'Danré preprint', '0.8',
        regr_slope(y, x) FILTER (at_5), count_if(at_5)),
    claimed('moment_slope_0.15', 'Slope at threshold 0.15, said to be unchanged', 'Danré preprint', '0.8',
        regr_slope(y, x) FILTER (at_15), count_if(at_15))
]), recursive := true)
FROM logs
