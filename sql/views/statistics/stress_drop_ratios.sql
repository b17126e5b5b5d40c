-- One row per subevent and convention: its stress drop over that of its earthquake
-- (Danré et al., preprint, Figure S4; Liu et al. 2022, Figure 9).
SELECT
    e.stf_id,
    e.catalog,
    e.method,
    e.subevent_index,
    e.convention,
    e.is_largest,
    e.stress_drop_mpa,
    whole.stress_drop_mpa AS main_stress_drop_mpa,
    finite(e.stress_drop_mpa / whole.stress_drop_mpa) AS stress_drop_ratio
FROM subevent_stress_drops AS e
JOIN stress_drops AS whole USING (stf_id, catalog, convention)
