-- One row per STF: the energy integral of the sum of its gaussian_scaled subevents, over its squared moment.
-- Overlapping pulses interfere, so the sum runs over pairs. Each term is the closed form for two Gaussians.
CREATE MACRO subevent_integrals() AS TABLE
WITH pulses AS (
    SELECT stf_id, peak_time_s, sigma_s, moment_fraction
    FROM stored.all_subevents
    WHERE method = 'gaussian_scaled'
),
pairs AS (
    SELECT
        stf_id,
        a.moment_fraction * b.moment_fraction AS weight,
        sqrt(pow(a.sigma_s, 2) + pow(b.sigma_s, 2)) AS width_s,
        pow((a.peak_time_s - b.peak_time_s) / width_s, 2) AS squared_lag
    FROM pulses AS a
    JOIN pulses AS b USING (stf_id)
)
SELECT
    stf_id,
    sum(weight * (1 - squared_lag) * exp(-squared_lag / 2) / pow(width_s, 3)) / sqrt(2 * pi()) AS subevent_integral_per_s3
FROM pairs
GROUP BY stf_id
