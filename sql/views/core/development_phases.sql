-- One row per STF: the power law of its last unbroken rise from 0.07 to 0.7 of its peak (Renou et al. 2019).
SELECT
    growth.*,
    CASE
        WHEN growth_power IS NULL THEN 'The last unbroken rise to the peak is too short, or has too few samples, to measure its growth.'
        WHEN signal.is_noise_dominated THEN 'Noise dominates the slope of the STF, and so its growth.'
        WHEN growth_exponent IS NULL THEN 'The rise is close to exponential, or faster, so no power of time describes it.'
        WHEN growth.is_cut_short THEN 'The record is cut short, so its highest rate may not be the peak.'
    END AS caveat
FROM stored.development_phases AS growth
LEFT JOIN stored.energies AS signal USING (stf_id)
