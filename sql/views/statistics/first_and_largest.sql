-- One row per STF and method: its first subevent beside its largest (Danré et al. 2019, Figure S4).
-- Decompositions out of range have no row. is_at_bound is true if it is for any pulse, which may then seem the largest.
WITH firsts AS (
    FROM stored.all_subevents WHERE subevent_index = 1
), largests AS (
    FROM stored.all_subevents WHERE is_largest
)
SELECT
    f.stf_id,
    f.catalog,
    f.method,
    f.main_moment_nm,
    f.moment_nm AS first_moment_nm,
    f.duration_s AS first_duration_s,
    l.moment_nm AS largest_moment_nm,
    finite(l.peak_time_s / s.duration_s) AS largest_time_fraction,
    f.is_largest AS is_largest_first,
    d.is_at_bound
FROM firsts AS f
JOIN largests AS l USING (stf_id, catalog, method)
JOIN measured_fits() AS d USING (stf_id, catalog, method)
JOIN stored.stfs AS s USING (stf_id, catalog)
