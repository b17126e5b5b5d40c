"""A pulse shape as a table of heights, the form in which compiled code can use any Python function."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_floats
from ..errors import ParameterError
from ..support import SUPPORT_LEVEL

# The nodes are evenly spaced in x / (1 + |x|), so they are densest at the peak and reach far into the tails.
NODES_PER_UNIT = 2**14
SIDE_NODES = NODES_PER_UNIT - 32  # on each side of the peak; the last is at |x| = 511
_EVEN = np.arange(-SIDE_NODES, SIDE_NODES + 1) / NODES_PER_UNIT
NODES = _EVEN / (1 - np.abs(_EVEN))

_MIN_WIDTH = 0.01  # at half the height: a narrower shape would have too few nodes
_UNDERFLOW = 1e-100  # a tail that gets this low before it is zero has faded, not ended


@dataclass(frozen=True, eq=False)
class Profile:
    """A pulse of height 1 at x = 0, where x is the time since the peak over the pulse's width."""

    heights: Floats  # at NODES; empty for the Gaussian, which is computed from its formula
    reach: float  # the pulse counts as zero beyond this |x|
    length: float  # in x: what a method's limits on the width apply to

    @classmethod
    def of(cls, shape: Callable[[Floats], ArrayLike]) -> "Profile":
        """Tabulate a function of x. Raises ParameterError unless it is a pulse with its peak at x = 0."""
        with np.errstate(all="ignore"):
            values = as_floats(shape(NODES.copy()))
        if fault := _fault(values):
            raise ParameterError(f"shape must {fault}.")
        heights = values / values[SIDE_NODES]
        start, end = _limits(heights)
        if math.isfinite(end - start):
            return cls(heights, max(-start, end), end - start)
        reach = np.abs(NODES[heights > np.finfo(np.float64).eps]).max()
        return cls(heights, float(reach), _width(heights, math.exp(-2)))  # as 4σ is of a Gaussian

    @property
    def start(self) -> float:
        """The x at which the pulse starts: minus infinity if it has no onset."""
        return _limits(self.heights)[0]

    def at(self, x: Floats) -> Floats:
        """The pulse's height."""
        return as_floats(np.interp(x, NODES, self.heights, left=0, right=0))

    def width(self, level: float) -> float:
        """The pulse's full width in x at this height."""
        return _width(self.heights, level)


def _fault(values: Floats) -> str | None:
    """What the values at NODES must do, and do not."""
    if values.shape != NODES.shape:
        return "return one height for each x of an array"
    if len(bad := np.flatnonzero(~(np.isfinite(values) & (values >= -1e-12 * abs(values[SIDE_NODES]))))):
        nearest = bad[np.argmin(np.abs(NODES[bad]))]
        return f"be finite and not negative, but is {values[nearest]:.3g} at x = {NODES[nearest]:.3g}"
    peak = values.max()
    if not 0 < peak <= values[SIDE_NODES] * (1 + 1e-9):
        return f"have its peak at x = 0, but reaches {peak:.3g} at x = {NODES[values.argmax()]:.3g}"
    if values[np.abs(NODES) > NODES[-1] / 2].max() > SUPPORT_LEVEL * peak:
        return "fall to zero on both sides of its peak, and not repeat"
    if _width(values / peak, 0.5) < _MIN_WIDTH:
        return "be about 1 wide in x"
    return None


def _limits(heights: Floats) -> tuple[float, float]:
    """The x at which the pulse starts and ends, or infinity where it only fades."""
    first, last = np.flatnonzero(heights > 0)[[0, -1]]
    has_start = first > 0 and heights[first] > _UNDERFLOW
    has_end = last < len(NODES) - 1 and heights[last] > _UNDERFLOW
    start = float(NODES[first - 1]) if has_start else -math.inf
    end = float(NODES[last + 1]) if has_end else math.inf
    return start, end


def _width(heights: Floats, level: float) -> float:
    first, last = np.flatnonzero(heights > level)[[0, -1]]
    rising, falling = [first - 1, first], [last + 1, last]
    start, end = (np.interp(level, heights[pair], NODES[pair]) for pair in (rising, falling))
    return float(end - start)
