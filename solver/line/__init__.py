"""The two-dimensional solver, whose fault is a line, and its prestress models."""
