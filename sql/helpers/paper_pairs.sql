-- The earthquakes of Liu et al. (2022, section 3.3): up to Mw 8, with a large (L) and a small (S) Brune pulse.
CREATE MACRO paper_pairs() AS TABLE
SELECT *, NOT is_at_bound AND is_at_band_edge IS NOT TRUE AS is_used
FROM two_pulse_events
SEMI JOIN paper_stfs USING (stf_id, catalog)
WHERE catalog = 'scardec' AND method = 'brune' AND mw <= 8
