"""The three-dimensional solver, whose fault is a plane.

`rupture` poses the problem and sums up its result, `stepping` is the compiled time loop, `modes` tabulates
what that needs of each Fourier mode, and `prestress` holds the presets' faults.
"""
