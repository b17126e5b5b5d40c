"""The marks that several figures are made of."""

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from stfdb.transforms.arrays import Floats

from .style import BLUE, GREY, ORANGE

MAIN_MOMENT = "Main-event moment $M_0$ (N m)"
SUBEVENT_MOMENT = "Subevent moment $M_S$ (N m)"
MAGNITUDE = "Magnitude $M_w$"
COUNT = "Number of subevents"


def dots(
    axes: Axes, x: ArrayLike, y: ArrayLike, colour: str = BLUE, label: str | None = None, marker: str = "o"
) -> None:
    """A cloud of points, the fainter the more there are. The legend shows one at full strength."""
    n = np.size(x)
    size, alpha = (1.6, 0.25) if n > 3000 else (2.2, 0.45) if n > 150 else (3.5, 0.8)
    axes.plot(x, y, marker, color=colour, markersize=size, markeredgewidth=0, alpha=alpha, rasterized=n > 150)
    if label:
        axes.plot([], [], marker, color=colour, markeredgewidth=0, label=label)


def medians(
    axes: Axes, x: ArrayLike, y: ArrayLike, colour: str = ORANGE, label: str = "Median", marker: str = "s"
) -> None:
    axes.plot(x, y, marker, color=colour, markeredgecolor="black", markeredgewidth=0.5, label=label, zorder=5)


def binned(frame: pl.DataFrame, x: str, y: str, decades: float) -> tuple[pl.Series, pl.Series]:
    """Medians of two columns in bins of the logarithm of the first."""
    bins = (pl.col(x).log10() / decades).floor().alias("bin")
    found = frame.group_by(bins).agg(pl.col(x, y).median()).sort("bin")
    return found[x], found[y]


def ends(values: pl.Series) -> Floats:
    return np.array([values.min(), values.max()], dtype=np.float64)


def power_law(axes: Axes, x: pl.Series, fit: pl.DataFrame) -> None:
    """The line in a row of a scaling view, with its slope and that slope's 95% interval."""
    for slope, intercept, low, high in fit.select("slope", "intercept", "slope_low", "slope_high").rows():
        if slope is not None:
            interval = "" if None in (low, high) else f" ({low:.2f} to {high:.2f})"
            line = 10 ** (slope * np.log10(ends(x)) + intercept)
            axes.plot(ends(x), line, color="black", label=f"Slope {slope:.2f}{interval}", zorder=4)


def ratio_lines(axes: Axes, x: pl.Series) -> None:
    """Where the main event has 1, 10 and 100 times the subevent's moment."""
    for ratio in (1, 10, 100):
        label = "$M_0/M_S$ = 1, 10, 100" if ratio == 1 else None
        axes.plot(ends(x), ends(x) / ratio, ":", color=GREY, linewidth=0.8, label=label)


def one_to_one(axes: Axes) -> None:
    """Give both logarithmic axes one range, and draw where they are equal."""
    axes.set(xscale="log", yscale="log")
    both = [*axes.get_xlim(), *axes.get_ylim()]
    limits = min(both), max(both)
    axes.plot(limits, limits, "--", color=GREY, linewidth=0.8)
    axes.set(xlim=limits, ylim=limits)


def magnitude_axis(axes: Axes) -> None:
    """Magnitudes along the top of an axis of moment."""
    low, high = (np.log10(axes.get_xlim()) - 9.1) / 1.5
    ticks = [mw for mw in MaxNLocator(5, steps=[1, 5, 10]).tick_values(low, high) if low <= mw <= high]
    top = axes.secondary_xaxis("top")
    top.set_xticks([10 ** (1.5 * mw + 9.1) for mw in ticks], [f"{mw:g}" for mw in ticks])
    top.minorticks_off()
    top.set_xlabel(MAGNITUDE)


def count_axis(axes: Axes) -> None:
    axes.set_ylabel(COUNT)
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
