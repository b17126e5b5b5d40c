-- Theory: the corners that a spectral ratio gives for two Brune pulses (Liu et al. 2022, Figure 11).
SELECT *
FROM stored.spectral_ratio_bias
