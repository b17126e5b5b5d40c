-- Theory: the corner of two summed Brune pulses against their delay and moment ratio (Liu et al. 2022, Figure 3a).
SELECT *
FROM stored.two_pulse_by_delay
