-- One row per STF and convention: the stress drop of the whole earthquake. Compare values only within one convention:
-- `duration` and `half_maximum` take 3,900 m/s at every depth, and `brune` and `spectral` take PREM's velocity.
WITH corners AS (
    SELECT stf_id, catalog, 'brune' AS basis, corner_hz, is_at_band_edge, is_in_range, caveat
    FROM corner_frequencies
    UNION ALL
    SELECT stf_id, catalog, 'spectral', corner_hz, is_at_band_edge, true, caveat
    FROM spectral_fits
    WHERE model = 'brune'
    UNION ALL
    SELECT
        stf_id, catalog, unnest(['duration', 'half_maximum']), duration_corner_hz(effective_duration_s), false, true,
        CASE
            WHEN fit.model IS NOT NULL AND fit.max_hz IS NULL THEN 'The samples are too few or too noisy for the duration to be trusted.'
            WHEN signal.is_cut_short THEN 'The record is cut short, so part of the moment and of the duration is missing.'
            WHEN pow(effective_duration_s / reef_duration_s, 3) > 2
                THEN 'The duration counts the quiet time from the origin to the onset, which more than halves this value.'
        END
    FROM stored.stfs
    LEFT JOIN stored.energies AS signal USING (stf_id, catalog)
    LEFT JOIN (FROM stored.spectral_fits WHERE model = 'brune') AS fit USING (stf_id, catalog)
),
inputs AS (
    SELECT
        s.stf_id,
        s.catalog,
        s.moment_nm,
        s.flags,
        c.convention,
        c.k,
        corners.* EXCLUDE (stf_id, catalog),
        coalesce(c.shear_velocity_m_s, s.prem_shear_velocity_m_s) AS known_m_s,
        coalesce(known_m_s, if(c.basis = 'spectral', rock.shear_velocity_m_s, NULL)) AS velocity_m_s
    FROM stored.stfs AS s
    CROSS JOIN conventions AS c
    LEFT JOIN corners USING (stf_id, catalog, basis)
    LEFT JOIN stored.energies AS rock USING (stf_id, catalog)
)
SELECT
    stf_id,
    catalog,
    convention,
    crack_stress_drop_mpa(moment_nm, corner_hz, k, velocity_m_s) AS stress_drop_mpa,
    k,
    velocity_m_s AS shear_velocity_m_s,
    corner_hz,
    is_at_band_edge,
    is_in_range,
    nullif(concat_ws(' ', caveat, CASE
        WHEN moment_nm IS NULL THEN 'A relative STF has no stress drop until its moment is given.'
        WHEN corner_hz IS NULL OR NOT is_in_range THEN if(caveat IS NULL, 'The STF has no corner frequency by this convention.', NULL)
        WHEN list_contains(flags, 'implausible_duration')
            THEN 'The formula takes a rupture near the shear velocity, so it does not hold for slow slip or any duration so unusual.'
        WHEN velocity_m_s IS NULL THEN 'The depth is unknown, so PREM gives no shear velocity.'
        WHEN known_m_s IS NULL THEN 'The depth is unknown, so the shear velocity is that of PREM''s lower crust.'
    END), '') AS caveat
FROM inputs
