"""Readers of finite-fault models, which rebuild an STF from the slip of the subfaults.

Each format has a module. `subfaults` holds the checks and the rules that they share, `identity` names a
USGS model, and `merge` makes one STF of a model's several files.
"""
