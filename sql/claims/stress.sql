-- The stress drops of earthquakes and of their Gaussian subevents.
WITH whole AS (
    SELECT
        median(stress_drop_mpa) FILTER (convention = 'duration') AS median_mpa,
        count(stress_drop_mpa) FILTER (convention = 'duration') AS n,
        pow(10, stddev_samp(log10(stress_drop_mpa)) FILTER (convention = 'brune' AND mw <= 8)) AS factor,
        count(stress_drop_mpa) FILTER (convention = 'brune' AND mw <= 8) AS n_brune
    FROM measured_stress_drops()
    JOIN paper_stfs USING (stf_id, catalog)
    WHERE catalog = 'scardec'
), whole_support AS (
    SELECT median(crack_stress_drop_mpa(moment_nm, duration_corner_hz(duration_s), k, shear_velocity_m_s)) AS median_mpa
    FROM stored.stfs
    SEMI JOIN paper_stfs USING (stf_id, catalog)
    JOIN stored.conventions ON convention = 'duration'
), parts AS (
    SELECT
        median(stress_drop_mpa) FILTER (convention = 'duration') AS median_mpa,
        median(stress_drop_ratio) FILTER (convention = 'duration') AS ratio,
        median(stress_drop_mpa) FILTER (convention = 'half_maximum') AS half_mpa,
        median(stress_drop_ratio) FILTER (convention = 'half_maximum') AS half_ratio,
        count_if(convention = 'duration') AS n,
        'With the width at half the peak (convention half_maximum), in place of the stated 10%,' AS half
    FROM stress_drop_ratios
    SEMI JOIN paper_stfs USING (stf_id, catalog)
    WHERE catalog = 'scardec' AND method = 'gaussian' AND NOT is_at_bound
)
SELECT unnest(measured_on('SCARDEC before 2018', [
    claimed('main_stress_drop', 'Median stress drop from the duration (MPa)', 'Danré preprint', '0.3',
        whole.median_mpa, whole.n,
        variant := 'With the whole duration, in place of the stated time to 10% of the peak,',
        variant_value := whole_support.median_mpa),
    claimed('subevent_stress_drop', 'Median stress drop of subevents (MPa)', 'Danré preprint', '8',
        parts.median_mpa, parts.n, variant := half, variant_value := half_mpa),
    claimed('stress_drop_ratio', 'Median stress drop, subevent over main event', 'Danré preprint', '19',
        ratio, parts.n, variant := half, variant_value := half_ratio),
    claimed('stress_drop_scatter', 'Scatter of the Brune stress drop (factor)', 'Liu 2022 §4.2', '3.5', factor, n_brune,
        remark := 'This takes the shear velocity from PREM. The duration convention takes one velocity at every depth, '
            || 'which raises the values of deep earthquakes.')
]), recursive := true)
FROM whole, whole_support, parts
