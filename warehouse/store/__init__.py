"""Immutable Parquet files, and the `manifest` that says which of them are the warehouse.

A writer changes a `draft` of the manifest and commits it. A reader takes a `snapshot`.
"""
