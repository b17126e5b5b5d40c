-- With what power of time does the moment rate grow on its way to the peak? One line through all development phases, after Renou et al. (2019).
WITH rates AS (
    SELECT pow(10, 17 + step / 20) AS rate_nm_s FROM range(41) AS steps (step)
),
slopes AS (
    SELECT
        catalog,
        stf_id,
        rate_nm_s,
        peak_rate_nm_s * growth_rate_per_s * pow(rate_nm_s / (0.7 * peak_rate_nm_s), growth_power) AS slope_nm_s2
    FROM development_phases
    JOIN stfs USING (stf_id, catalog)
    JOIN rates ON rate_nm_s / peak_rate_nm_s BETWEEN start_level AND 0.7
    WHERE catalog LIKE 'scardec%' AND depth_km < 70 AND mechanism IN ('reverse', 'normal') AND origin_time < '2018-01-01'
)
SELECT
    catalog,
    count(DISTINCT stf_id) AS n_stfs,
    regr_slope(ln(slope_nm_s2), ln(rate_nm_s)) AS growth_power,
    1 / (1 - regr_slope(ln(slope_nm_s2), ln(rate_nm_s))) AS growth_exponent
FROM slopes
GROUP BY catalog
ORDER BY catalog
