-- One row per STF and convention: the stress drop of the whole earthquake. Compare values only within one convention.
WITH inputs AS (
    SELECT
        s.stf_id,
        s.catalog,
        c.convention,
        c.basis,
        s.moment_nm,
        CASE c.basis
            WHEN 'brune' THEN published.corner_hz
            WHEN 'spectral' THEN fit.corner_hz
            ELSE duration_corner_hz(s.effective_duration_s)
        END AS corner_hz,
        CASE c.basis WHEN 'brune' THEN published.is_at_band_edge WHEN 'spectral' THEN fit.is_at_band_edge ELSE false END AS is_at_band_edge,
        c.basis <> 'brune' OR published.is_in_range AS is_in_range,
        c.k,
        coalesce(c.shear_velocity_m_s, s.prem_shear_velocity_m_s, if(c.basis = 'spectral', rock.shear_velocity_m_s, NULL)) AS shear_velocity_m_s,
        c.shear_velocity_m_s IS NULL AND s.depth_km IS NULL AS lacks_depth,
        fit.caveat AS fit_caveat,
        fit.is_cut_short
    FROM stored.stfs AS s
    LEFT JOIN stored.corner_frequencies AS published USING (stf_id, catalog)
    LEFT JOIN (FROM spectral_fits WHERE model = 'brune') AS fit USING (stf_id, catalog)
    LEFT JOIN stored.energies AS rock USING (stf_id, catalog)
    CROSS JOIN conventions AS c
)
SELECT
    stf_id,
    catalog,
    convention,
    crack_stress_drop_mpa(moment_nm, corner_hz, k, shear_velocity_m_s) AS stress_drop_mpa,
    k,
    shear_velocity_m_s,
    corner_hz,
    is_at_band_edge,
    is_in_range,
    CASE
        WHEN moment_nm IS NULL THEN 'A relative STF has no stress drop until its moment is given.'
        WHEN NOT is_in_range THEN 'The published band, 0.01 to 2 Hz, does not suit this STF.'
        WHEN basis = 'spectral' AND fit_caveat IS NOT NULL THEN fit_caveat
        WHEN shear_velocity_m_s IS NULL THEN 'The depth is unknown, so PREM gives no shear velocity.'
        WHEN corner_hz IS NULL THEN 'The STF has no corner frequency by this convention.'
        WHEN is_cut_short THEN 'The record is cut short, so part of the moment and of the duration is missing.'
        WHEN is_at_band_edge THEN 'The corner lies outside the fitted band.'
        WHEN lacks_depth THEN 'The depth is unknown, so the shear velocity is that of PREM''s lower crust.'
    END AS caveat
FROM inputs
