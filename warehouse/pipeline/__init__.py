"""Everything that changes a warehouse: ingesting, simulating, deriving, removing and repairing.

New rows come from `ingesting` and `simulating`. Each change commits through the `writer`, which settles the
`events` and has `derive` bring the products up to date. `build` runs all the steps in order.
"""
