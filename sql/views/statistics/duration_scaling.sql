-- How subevent duration grows with the subevent's own moment, and with the main event's:
-- log10 duration = slope * log10 moment + intercept. A constant stress drop gives a slope of 1/3 against its own.
WITH points AS (
    SELECT
        catalog AS sample,
        method,
        unnest(['subevent_moment', 'main_moment']) AS variant,
        earthquake,
        unnest([log10(e.moment_nm), log10(main_moment_nm)]) AS x,
        log10(duration_s) AS y
    FROM measured_subevents() AS e
    JOIN stf_earthquakes() USING (stf_id)
)
SELECT
    sample AS catalog,
    method,
    variant AS predictor,
    n_points AS n_subevents,
    * EXCLUDE (sample, method, variant, n_points)
FROM bootstrap_lines(points)
JOIN pulses_at_bound() USING (sample, method)
