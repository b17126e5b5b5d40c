"""Quick Matplotlib figures of an STF and its subevents. Matplotlib is loaded on first use."""

import textwrap
from typing import TYPE_CHECKING, Any

from .arrays import Floats
from .wording import time_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PULSE_COLOUR, _SUM_COLOUR = "#0072B2", "#D55E00"
_HEADROOM = 0.15  # of the curves' height: room for a legend of two rows above them
_CAPTION_WIDTH = 75  # characters


def axes(ax: "Axes | None") -> "Axes":
    """The given axes, or those of a new figure."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def draw_stf(ax: "Axes", time_s: Floats, rate: Floats, rate_label: str, **style: Any) -> None:
    """Draw a curve. Its times stay in seconds, so that more can be added; only the ticks change unit."""
    from matplotlib.ticker import FuncFormatter

    from .ticks import UnitLocator

    ax.plot(time_s, rate, **style)
    name, unit_s = time_unit(float(abs(ax.dataLim.intervalx).max()))
    ax.xaxis.set_major_locator(UnitLocator(unit_s))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds / unit_s:zg}".replace("-", "−")))
    ax.set(xlabel=f"Time ({name})", ylabel=rate_label)


def draw_pulses(ax: "Axes", time_s: Floats, pulses: Floats, label: str) -> None:
    """Shade each pulse (a row), and draw their sum."""
    for number, rate in enumerate(pulses):
        ax.fill_between(time_s, rate, color=_PULSE_COLOUR, alpha=0.3, label=None if number else plain(label))
    ax.plot(time_s, pulses.sum(axis=0), color=_SUM_COLOUR, linestyle="--", label="their sum")
    ax.update_datalim([(time_s[0], ax.dataLim.ymax + _HEADROOM * ax.dataLim.height)])
    ax.legend(frameon=False, fontsize="small", loc="upper right", ncols=2)


def caption(ax: "Axes", text: str) -> None:
    """Write a remark above the axes."""
    ax.set_title(plain(textwrap.fill(text, _CAPTION_WIDTH)), loc="left", fontsize="small")


def plain(text: str) -> str:
    """A user's text, in which Matplotlib is not to take $ for mathematics."""
    return text.replace("$", r"\$")
