"""One STF with its subevents."""

import numpy as np
from matplotlib.axes import Axes

from stfdb.transforms.arrays import Floats

from .style import SKY, VERMILION

TIME = "Time (s)"
MOMENT_RATE = "Moment rate (N m/s)"


def draw_decomposition(axes: Axes, time_s: Floats, rate: Floats, pulses: Floats) -> None:
    """The STF, each row of `pulses` shaded, and their sum."""
    axes.plot(time_s, rate, color="black", label="STF", zorder=3)
    for number, pulse in enumerate(pulses):
        label = None if number else "Subevents"
        axes.fill_between(time_s, pulse, facecolor=(SKY, 0.35), edgecolor=SKY, linewidth=0.5, label=label)
    if len(pulses):
        axes.plot(time_s, np.sum(pulses, axis=0), "--", color=VERMILION, label="Their sum", zorder=4)
    axes.set(xlabel=TIME, ylabel=MOMENT_RATE, xlim=(time_s[0], time_s[-1]))
    axes.set_ylim(bottom=min(0.0, float(rate.min())))
