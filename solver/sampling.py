"""Keeping a slip-rate field of bounded size from a run whose length is not known beforehand."""

from dataclasses import dataclass
from types import EllipsisType

import numpy as np

from .arrays import Floats, Singles
from .checks import MAX_NODES, MAX_STEPS, check_number, check_whole
from .errors import SolverError


@dataclass(frozen=True)
class Sampling:
    """How much of the slip-rate field to keep: evenly strided steps and nodes, up to these counts.

    On a plane, `max_nodes` counts the nodes along each side, and `x_range_km` is along strike.
    """

    max_times: int = 2048
    max_nodes: int = 4096
    x_range_km: tuple[float, float] | None = None  # the whole domain by default

    def __post_init__(self) -> None:
        check_whole("max_times", self.max_times, 2, MAX_STEPS)
        check_whole("max_nodes", self.max_nodes, 1, MAX_NODES)
        if self.x_range_km is not None:
            if not isinstance(self.x_range_km, tuple | list) or len(self.x_range_km) != 2:
                raise SolverError(f"x_range_km must be a pair (from, to), not {self.x_range_km!r}.")
            for end in self.x_range_km:
                check_number("x_range_km", end, -np.inf, np.inf)


class Recorder:
    """Keeps every `stride`-th step, and doubles the stride whenever it has too many."""

    def __init__(self, sampling: Sampling, x_km: Floats, y_km: Floats | None = None) -> None:
        low, high = sampling.x_range_km or (-np.inf, np.inf)
        inside = np.flatnonzero((x_km >= low) & (x_km <= high))
        if not inside.size:
            raise SolverError(
                f"x_range_km {sampling.x_range_km} holds no node: they span {x_km[0]:g} to {x_km[-1]:g} km."
            )
        stride = -(-max(inside.size, 0 if y_km is None else y_km.size) // sampling.max_nodes)
        self._nodes = [slice(inside[0], inside[-1] + 1, stride)]
        self.x_km, self.y_km = x_km[self._nodes[0]], np.empty(0)
        if y_km is not None:
            self._nodes.insert(0, slice(None, None, stride))
            self.y_km = y_km[::stride]
        self._max_times = sampling.max_times
        self._frames: list[Singles] = []
        self._stride = 1

    @property
    def next_step(self) -> int:
        """The next step that is wanted."""
        return len(self._frames) * self._stride

    def record(self, rate: Singles) -> None:
        """Keep the slip rate of `next_step`."""
        index: tuple[EllipsisType | slice, ...] = (..., *self._nodes)
        self._frames.append(rate[index].copy())
        if len(self._frames) > self._max_times:
            self._frames, self._stride = self._frames[::2], 2 * self._stride

    def time_s(self, dt_s: float) -> Floats:
        """The times of the steps that were kept."""
        return dt_s * self._stride * np.arange(len(self._frames), dtype=np.float64)

    def field(self, unit_m_s: float) -> Singles:
        """Their slip rate in m/s, given the size of the recorded rate's unit."""
        field = np.stack(self._frames)
        field *= np.float32(unit_m_s)
        return field
