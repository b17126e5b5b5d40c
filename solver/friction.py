"""Linear slip-weakening friction."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .checks import MAX_STRESS_MPA, check_field
from .errors import SolverError


@dataclass(frozen=True, eq=False)
class Friction:
    """Strength σ0 max(μs - (μs - μd) θ/Dc, μd), with the values of Danré et al. (2019, Table S1).

    Each quantity is one number, or an array with one for each node. With `healing`, θ is the slip since the
    node last stopped; without, all its slip.
    """

    normal_stress_mpa: float | Floats = 120.0
    static_friction: float | Floats = 0.677
    dynamic_friction: float | Floats = 0.525
    dc_m: float | Floats = 0.8
    healing: bool = True

    def per_node(self, nodes: int) -> tuple[Floats, Floats, Floats]:
        """The dynamic strength (Pa), the drop to it from the static (Pa) and Dc (m), after checking them."""

        def field(name: str, **limits: float) -> Floats:
            values = check_field(name, getattr(self, name), **limits)
            if values.ndim and len(values) != nodes:
                raise SolverError(f"{name} has {len(values):,} values, but the grid has {nodes:,} nodes.")
            return np.broadcast_to(values, nodes)

        if not isinstance(self.healing, bool | np.bool_):
            raise SolverError(f"healing must be True or False, not {self.healing!r}.")
        normal_pa = 1e6 * field("normal_stress_mpa", high=MAX_STRESS_MPA)
        static, dynamic = field("static_friction", high=1000), field("dynamic_friction", low=0)
        if (bad := np.flatnonzero(dynamic >= static)).size:
            place = f" at node {bad[0]} (counting from 0)" if bad.size < nodes else ""
            raise SolverError(
                f"dynamic_friction ({dynamic[bad[0]]}) must be below static_friction ({static[bad[0]]})"
                f"{place}: a fault that does not weaken cannot rupture."
            )
        return normal_pa * dynamic, normal_pa * (static - dynamic), field("dc_m")
