"""The Simulations page: stored rupture runs, and a form for new ones.

`ensemble` draws many runs, `line_charts` one in two dimensions and `plane_charts` one in three.
`run_slip` puts a 3-D run's slip on the Earthquake page.
"""
