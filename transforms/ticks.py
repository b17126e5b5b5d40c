"""Ticks for an axis whose values are seconds and whose labels are in another unit of time."""

from collections.abc import Sequence

from matplotlib.ticker import AutoLocator


class UnitLocator(AutoLocator):
    """Puts ticks at round numbers of a unit, such as days."""

    def __init__(self, unit_s: float) -> None:
        super().__init__()
        self._unit_s = unit_s

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        return [tick * self._unit_s for tick in super().tick_values(vmin / self._unit_s, vmax / self._unit_s)]
