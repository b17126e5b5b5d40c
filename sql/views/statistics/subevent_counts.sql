-- One row per STF and method that the papers would count, beside what its number of subevents may depend on.
-- It is in the method's range, and has a subevent and, if those are Brune pulses, an accepted fit.
-- is_at_bound is true if it is for any pulse: that pulse still counts, but the moment ratio is then no measurement.
SELECT
    d.stf_id,
    d.catalog,
    d.method,
    d.n_subevents,
    s.moment_nm,
    s.mw,
    s.mechanism,
    s.faulting_type,
    s.dip_deg,
    s.depth_km,
    d.misfit,
    d.moment_ratio,
    d.is_at_bound
FROM measured_fits() AS d
JOIN stored.stfs AS s USING (stf_id)
JOIN stored.methods AS m USING (method)
WHERE d.n_subevents > 0 AND (d.is_accepted OR m.kernel <> 'brune')
