"""Linear slip-weakening friction."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats
from .checks import MAX_STRESS_MPA, check_field, counts, place
from .errors import SolverError


@dataclass(frozen=True, eq=False)
class Friction:
    """Strength σ0 max(μs - (μs - μd) θ/Dc, μd), with the values of Danré et al. (2019, Table S1).

    Each quantity is one number, or an array with one for each node. With `healing`, θ is the slip since the
    node last stopped; without, all its slip. On a plane, θ is the length of the slip's path.

    >>> [float(values[0]) for values in Friction(100, 0.75, 0.5, dc_m=0.4).per_node(1)]
    [50000000.0, 25000000.0, 0.4]
    """

    normal_stress_mpa: float | Floats = 120.0
    static_friction: float | Floats = 0.677
    dynamic_friction: float | Floats = 0.525
    dc_m: float | Floats = 0.8
    healing: bool = True

    def per_node(self, nodes: int | tuple[int, int]) -> tuple[Floats, Floats, Floats]:
        """The dynamic strength (Pa), the drop to it from the static (Pa) and Dc (m), after checking them.

        `nodes` is the number of nodes of a line, or the rows and columns of a plane.
        """
        shape = nodes if isinstance(nodes, tuple) else (nodes,)

        def field(name: str, **limits: float) -> Floats:
            values = check_field(name, getattr(self, name), **limits, axes=len(shape))
            if values.ndim and values.shape != shape:
                raise SolverError(
                    f"{name} has {counts(values.shape)} values, but the grid has {counts(shape)} nodes."
                )
            return np.broadcast_to(values, shape)

        if not isinstance(self.healing, bool | np.bool_):
            raise SolverError(f"healing must be True or False, not {self.healing!r}.")
        normal_pa = 1e6 * field("normal_stress_mpa", high=MAX_STRESS_MPA)
        static, dynamic = field("static_friction", high=1000), field("dynamic_friction", low=0)
        if (bad := np.flatnonzero(dynamic >= static)).size:
            where = f" {place(bad[0], shape)}" if bad.size < static.size else ""
            raise SolverError(
                f"dynamic_friction ({dynamic.flat[bad[0]]}) must be below static_friction "
                f"({static.flat[bad[0]]}){where}: a fault that does not weaken cannot rupture."
            )
        return normal_pa * dynamic, normal_pa * (static - dynamic), field("dc_m")
