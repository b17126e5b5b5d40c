"""Readers of agencies' descriptions of earthquakes, which hold no STF."""
