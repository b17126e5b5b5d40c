-- Subevents gained per decade of moment: count = slope * log10 M0 + intercept. STFs without a subevent count as 0.
WITH points AS (
    SELECT
        catalog AS sample,
        method,
        unnest(['all', if(mechanism IN ('normal', 'reverse'), 'dip-slip', mechanism)]) AS variant,
        earthquake,
        log10(moment_nm) AS x,
        n_subevents::DOUBLE AS y
    FROM stored.decompositions
    JOIN stf_earthquakes() USING (stf_id)
    WHERE is_in_range IS NOT FALSE
)
SELECT
    sample AS catalog,
    method,
    variant AS mechanism_group,
    n_points AS n_stfs,
    * EXCLUDE (sample, method, variant, n_points)
FROM bootstrap_lines(points)
WHERE variant IS NOT NULL
