"""Everything that changes a warehouse: ingesting, simulating, deriving, removing and repairing.

Start with `build`, which runs the steps in order, and `writer`, through which each of them commits.
"""
