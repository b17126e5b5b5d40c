"""Amplitude spectra and what follows from them.

`fits` fits spectral models to an STF of any length, and `corner` is the published fit in a fixed band.
`energy`, `stress_drop` and `two_pulse` hold the radiated energy, the crack model and two-pulse theory.
"""
