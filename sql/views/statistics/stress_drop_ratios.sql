-- One row per subevent and convention: its stress drop over that of its earthquake
-- (Danré et al., preprint, Figure S4; Liu et al. 2022, Figure 9). What is out of range has no row.
-- is_at_bound is true if the pulse ended at a search bound, or the earthquake's corner at an edge of its band.
SELECT
    e.stf_id,
    e.catalog,
    e.method,
    e.subevent_index,
    e.convention,
    e.is_largest,
    e.stress_drop_mpa,
    whole.stress_drop_mpa AS main_stress_drop_mpa,
    finite(e.stress_drop_mpa / whole.stress_drop_mpa) AS stress_drop_ratio,
    pulse.is_at_bound OR coalesce(whole.is_at_band_edge, false) AS is_at_bound
FROM subevent_stress_drops AS e
JOIN measured_subevents() AS pulse USING (stf_id, catalog, method, subevent_index)
JOIN stress_drops AS whole USING (stf_id, catalog, convention)
WHERE whole.is_in_range IS NOT FALSE
