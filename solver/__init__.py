"""Spontaneous ruptures in two dimensions (`line`) and in three (`plane`).

Both solvers share the friction law, the scenarios, the fit of the elastodynamic kernels and the vector code
in `simd`. Compiled code loads with the first run.
"""

from .errors import CoarseGridWarning, SolverError
from .friction import Friction
from .line.rupture import solve
from .marching import FLAG_MEANINGS
from .plane.rupture import solve_plane
from .results import PlaneRupture, PlaneSlipRate, Rupture, SlipRate
from .runs import (
    check_prestress,
    coarse_grid_message,
    make_prestress,
    run_scenario,
    run_scenarios,
    scenario_for,
)
from .sampling import Sampling
from .scenario import PLANE_PRESETS, PRESETS, PlaneScenario, Scenario

SOLVER_VERSION = 1  # raised whenever the same scenario and seed give different results

__all__ = [
    "FLAG_MEANINGS",
    "PLANE_PRESETS",
    "PRESETS",
    "SOLVER_VERSION",
    "CoarseGridWarning",
    "Friction",
    "PlaneRupture",
    "PlaneScenario",
    "PlaneSlipRate",
    "Rupture",
    "Sampling",
    "Scenario",
    "SlipRate",
    "SolverError",
    "check_prestress",
    "coarse_grid_message",
    "make_prestress",
    "run_scenario",
    "run_scenarios",
    "scenario_for",
    "solve",
    "solve_plane",
]
