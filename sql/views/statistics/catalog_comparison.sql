-- One row per pair of STFs of one earthquake from two catalogs, in alphabetical order of catalog.
-- A corner at the edge of the fitted band is NULL, and so is a corner or a count out of its method's range.
WITH measures AS (
    SELECT
        event_id, stf_id, s.catalog, mw, duration_s, n_subevents,
        if(is_at_band_edge, NULL, corner_hz) AS corner_hz
    FROM stored.stfs AS s
    LEFT JOIN (FROM stored.decompositions WHERE method = 'gaussian' AND is_in_range IS NOT FALSE) USING (stf_id)
    LEFT JOIN (FROM stored.corner_frequencies WHERE is_in_range IS NOT FALSE) USING (stf_id)
    WHERE event_id IS NOT NULL
)
SELECT
    event_id,
    one.catalog,
    other.catalog AS other_catalog,
    one.stf_id,
    other.stf_id AS other_stf_id,
    one.mw,
    other.mw AS other_mw,
    one.duration_s,
    other.duration_s AS other_duration_s,
    one.n_subevents,
    other.n_subevents AS other_n_subevents,
    one.corner_hz,
    other.corner_hz AS other_corner_hz
FROM measures AS one
JOIN measures AS other USING (event_id)
WHERE one.catalog < other.catalog
