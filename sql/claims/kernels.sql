-- The summed moment of Gaussians and of triangles, over the STF's (the moment ratio).
WITH fits AS (
    SELECT n_subevents AS n, moment_ratio AS ratio, method = 'gaussian' AS bell, method = 'triangle' AS tent
    FROM measured_fits()
    SEMI JOIN paper_stfs USING (stf_id, catalog)
    WHERE catalog = 'scardec' AND n_subevents > 0 AND NOT is_at_bound
), reading AS (
    SELECT
        'The paper does not say how it fits triangles. Our window down the flanks was chosen because it gives '
            || 'more subevents and no bias.' AS why,
        (SELECT 'This warehouse fits its triangles to ten samples, which the paper cannot have meant. '
            || 'The kernel triangle_flanks fits them down the flanks.'
        FROM stored.methods WHERE method = 'triangle' AND kernel = 'triangle') AS too_flat
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('moment_ratio', 'Median moment ratio of Gaussians, "no bias"', 'Danré 2019 Fig. S6', '1.00',
        median(ratio) FILTER (bell), count_if(bell)),
    claimed('triangle_moment_ratio', 'Median moment ratio of triangles, "no bias"', 'Danré 2019 Fig. S6', '1.00',
        median(ratio) FILTER (tent), count_if(tent), chosen := any_value(why), cause := any_value(too_flat)),
    claimed('triangle_scatter', 'Sd of the moment ratio, triangles over Gaussians', 'Danré 2019 Fig. S6', '1',
        stddev_samp(ratio) FILTER (tent) / stddev_samp(ratio) FILTER (bell), count_if(tent), bound := '>',
        remark := 'The paper does not say how it fits triangles, and the scatter depends on the window.'),
    claimed('triangle_count', 'Number of subevents, triangles over Gaussians', 'Danré 2019 Fig. S5', '1',
        sum(n) FILTER (tent) / sum(n) FILTER (bell), count_if(tent), bound := '>',
        chosen := any_value(why), cause := any_value(too_flat))
]), recursive := true)
FROM fits, reading
