"""The Simulations page: stored rupture runs, and a form for new ones."""
