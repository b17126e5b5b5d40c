-- The decompositions that summaries use: those in range, each with whether a pulse of it ended at a search bound.
CREATE MACRO measured_fits() AS TABLE
SELECT d.*, bound.stf_id IS NOT NULL AS is_at_bound
FROM stored.decompositions AS d
LEFT JOIN (SELECT DISTINCT stf_id, catalog, method FROM stored.all_subevents WHERE is_at_bound) AS bound
    USING (stf_id, catalog, method)
WHERE d.is_in_range IS NOT FALSE
