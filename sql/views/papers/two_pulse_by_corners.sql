-- Theory: the corner of two summed Brune pulses against their own corners (Liu et al. 2022, Figure 3b).
SELECT *
FROM stored.two_pulse_by_corners
