-- How subevent moment grows with main-event moment, by catalog and method: log10 Ms = slope * log10 M0 + intercept.
WITH points AS (
    SELECT catalog AS sample, method, '' AS variant, earthquake, log10(main_moment_nm) AS x, log10(e.moment_nm) AS y
    FROM measured_subevents() AS e
    JOIN stf_earthquakes() USING (stf_id)
)
SELECT
    sample AS catalog,
    method,
    n_points AS n_subevents,
    * EXCLUDE (sample, method, variant, n_points)
FROM bootstrap_lines(points)
JOIN pulses_at_bound() USING (sample, method)
