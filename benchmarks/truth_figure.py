"""The figure of docs/ground_truth.md: the estimates' bias, and where one run's subevents slipped."""

from pathlib import Path

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import stfdb
from benchmarks.patches import History, patch_of
from stfdb.figures.style import COLOURS, GREY, MARKERS, letter, panels, styled, title

_PANELS = {"Stress drop": ("brune", "duration", "true area"), "Radiated energy": ("energy",)}


def _draw_bias(axes: Axes, estimates: pl.DataFrame, names: tuple[str, ...]) -> None:
    for name, colour, marker in zip(names, COLOURS, MARKERS, strict=False):
        rows = estimates.filter(estimate=name)
        axes.scatter(rows["mw"], rows["bias"], 6, colour, marker=marker, alpha=0.7, linewidths=0, label=name)
    axes.axhline(1, color=GREY, linestyle="--", linewidth=0.8)
    axes.set(xlabel="Mw", ylabel="Estimate / truth", yscale="log")
    if len(names) > 1:
        axes.set_ylim(top=2.5)
        axes.legend(loc="upper center", ncols=len(names), markerscale=1.6, handletextpad=0)


def _draw_run(curve: Axes, fault: Axes, stf: stfdb.Stf, pulses: pl.DataFrame, history: History) -> None:
    curve.plot(stf.time_s, stf.moment_rate_nm_s, color="black")
    curve.set(xlabel="Time (s)", ylabel="Moment rate (N m/s)", xlim=(0, stf.duration_s))
    final = np.ma.masked_less_equal(history.slip_m[-1], 0)
    mesh = fault.pcolormesh(history.x_km, history.y_km, final, cmap="Greys", vmin=-0.1 * final.max())
    fault.figure.colorbar(mesh, ax=fault, label="Final slip (m)", location="bottom", aspect=40).ax.set_xlim(0)
    fault.set(xlabel="Along strike (km)", ylabel="Down dip (km)", aspect="equal")
    fault.invert_yaxis()
    for pulse, colour in zip(pulses.to_dicts(), COLOURS, strict=False):
        shape = np.exp(-0.5 * ((stf.time_s - pulse["peak_time_s"]) / pulse["sigma_s"]) ** 2)
        curve.fill_between(stf.time_s, pulse["peak_rate_nm_s"] * shape, color=colour, alpha=0.5, linewidth=0)
        patch = patch_of(history.slip_within(pulse["peak_time_s"], pulse["half_maximum_width_s"]))
        fault.contour(history.x_km, history.y_km, patch, [0.5], colors=colour)


def save(path: Path, estimates: pl.DataFrame, stf: stfdb.Stf, pulses: pl.DataFrame, history: History) -> None:
    with styled():
        figure = Figure(layout="constrained")
        axes = panels(figure, 2, 2, height_in=2.6)
        for each, (name, estimated) in zip(axes, _PANELS.items(), strict=False):
            title(each, name)
            _draw_bias(each, estimates, estimated)
        title(axes[2], f"The Gaussian subevents of {pulses['stf_id'][0]}")
        title(axes[3], "Their patches")
        _draw_run(axes[2], axes[3], stf, pulses, history)
        letter(axes)
        figure.savefig(path, dpi=130, bbox_inches="tight")
