-- One row per source time function (STF), with its earthquake's origin and its number of Gaussian subevents,
-- which is NULL where that method does not suit the STF.
WITH counts AS (
    SELECT stf_id, n_subevents FROM stored.decompositions WHERE method = 'gaussian' AND is_in_range IS NOT FALSE
)
SELECT
    stf_id, event_id, s.catalog, source_file, format,
    origin_time, origin_date, latitude, longitude, depth_km, region, agency_ids,
    moment_nm, catalog_moment_nm, mw, catalog_mw,
    duration_s, effective_duration_s, peak_time_s, peak_rate_nm_s, n_samples,
    strike_deg, dip_deg, rake_deg, strike2_deg, dip2_deg, rake2_deg, faulting_type, mechanism,
    prem_shear_velocity_m_s, n_subevents, flags, source_sha256, code_version,
    tectonic_setting(regime, depth_km, mechanism) AS setting,
    regime, title, former_event_ids, account_json
FROM stored.stfs AS s
LEFT JOIN counts USING (stf_id)
LEFT JOIN stored.regimes USING (stf_id)
