"""Amplitude spectra and what follows from them: corner frequencies and stress drops."""
