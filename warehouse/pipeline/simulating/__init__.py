"""Rows that are computed and not observed: `ensembles` of ruptures, and the catalog of `synthetic` STFs."""
