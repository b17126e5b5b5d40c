"""The rupture solver and its prestress models. Compiled code loads with the first run."""

from .errors import CoarseGridWarning, SolverError
from .friction import Friction
from .line.prestress import make_prestress
from .line.rupture import solve
from .results import Rupture, SlipRate
from .runs import check_prestress, coarse_grid_message, run_scenario, run_scenarios
from .sampling import Sampling
from .scenario import PRESETS, Scenario

SOLVER_VERSION = 1  # raised whenever the same scenario and seed give different results

__all__ = [
    "PRESETS",
    "SOLVER_VERSION",
    "CoarseGridWarning",
    "Friction",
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
    "solve",
]
