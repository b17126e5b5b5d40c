-- Theory: the spectrum of two Brune pulses in either order, three ways (Liu et al. 2022, Figure 2b).
SELECT *
FROM stored.two_pulse_spectra
