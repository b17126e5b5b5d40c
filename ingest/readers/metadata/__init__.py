"""Readers of agencies' descriptions of earthquakes, which hold no STF.

Each format has a module. `fields` checks the values of one earthquake, and `tables` finds the rows of a
table by its header. A record that cannot be read is reported, and the others are still read.
"""
