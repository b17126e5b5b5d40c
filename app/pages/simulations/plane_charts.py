"""One run in three dimensions: its front spreading over the fault beside its STF, and its maps."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl
import streamlit as st

import stfdb
from stfdb.solver import PlaneRupture
from stfdb.transforms import wording

from ... import charts
from ...charts.pulses import pulse_traces
from . import summary

_MAPS = ("prestress_mpa", "slip_m", "stress_change_mpa", "rupture_time_s")
_MAX_SIDE = 320  # nodes drawn
_FRAMES = 60
_FRAME_MS = 90


@dataclass(frozen=True, eq=False)
class Maps:
    """The rectangle around all that slipped, as [row, column]. A node that did not slip is NaN."""

    x_km: charts.Floats
    y_km: charts.Floats
    values: Mapping[str, charts.Floats]

    @classmethod
    def of_cells(cls, cells: pl.DataFrame, cell_km: float) -> Self:
        """From a run's rows of `simulation_profiles`. Of a large run, every few nodes are kept."""
        x_km, y_km = cells["x_km"].to_numpy(), cells["y_km"].to_numpy()
        rows, columns = (np.rint((km - km.min()) / cell_km).astype(int) + 1 for km in (y_km, x_km))
        shape = rows.max() + 2, columns.max() + 2
        stride, values = -(-max(shape) // _MAX_SIDE), {}
        for name in _MAPS:
            grid = np.full(shape, np.nan)
            grid[rows, columns] = cells[name].to_numpy()
            values[name] = grid[::stride, ::stride]
        down, along = (cell_km * np.arange(-1.0, size - 1, stride) for size in shape)
        return cls(x_km.min() + along, y_km.min() + down, values)

    @classmethod
    def of_run(cls, run: PlaneRupture) -> Self | None:
        """From a new run, or None if nothing slipped."""
        rows, columns = np.nonzero(np.isfinite(run.rupture_time_s))
        cells = {name: getattr(run, name)[rows, columns] for name in _MAPS}
        cells |= {"x_km": run.x_km[columns], "y_km": run.y_km[rows]}
        return cls.of_cells(pl.DataFrame(cells), run.x_km[1] - run.x_km[0]) if len(rows) else None

    def heatmap(self, name: str, title: str, **style: Any) -> charts.Trace:
        """One of the maps, under the colour bar's title."""
        return {
            "type": "heatmap",
            "x": self.x_km,
            "y": self.y_km,
            "z": self.values[name].astype(np.float32),
            "colorscale": charts.scale(charts.HEAT),
            "colorbar": charts.colour_bar(title),
            "hoverongaps": False,
            "hovertemplate": f"{title}: %{{z:.3g}}<br>%{{x:.1f}} km, %{{y:.1f}} km<extra></extra>",
        } | style


def show(
    facts: Mapping[str, Any], stf: stfdb.Stf | None, maps: Maps | None, method: stfdb.Method, key: str
) -> None:
    """Every chart of a run. `facts` holds columns of `simulations`, and `key` keeps two runs apart."""
    figures = {
        "Magnitude": wording.magnitude(facts["mw"]),
        "Area": wording.quantity(facts["rupture_area_km2"], "km²"),
        "Duration": wording.duration(facts["duration_s"]),
        "Stress drop": wording.quantity(facts["stress_drop_mpa"], "MPa"),
        "Radiated energy": wording.quantity(facts["true_radiated_energy_j"], "J"),
    }
    summary.show(figures, facts["flags"])
    if stf is None or maps is None:
        return
    _front(stf, maps, method, f"{key}_front")
    left, right = st.columns(2, gap="large")
    with left:
        slip(maps, f"{key}_slip")
    with right:
        stress_change(maps, f"{key}_stress")


def slip(maps: Maps, key: str) -> None:
    """The final slip under contours of the rupture time."""
    contours = {
        "type": "contour",
        "x": maps.x_km,
        "y": maps.y_km,
        "z": maps.values["rupture_time_s"].astype(np.float32),
        "contours": {"coloring": "none", "showlabels": True, "labelfont": {"color": "#222222", "size": 10}},
        "line": {"color": "#222222", "width": 0.7},
        "ncontours": 8,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    traces = [maps.heatmap("slip_m", "Slip (m)", zmin=0, zmax=np.nanmax(maps.values["slip_m"])), contours]
    caption = "Final slip. The contours give the time in seconds at which the front passed."
    charts.draw(key, traces, *_axes(), height=300, caption=caption)


def stress_change(maps: Maps, key: str) -> None:
    """The static stress change where the fault slipped."""
    reach = float(np.nanquantile(np.abs(maps.values["stress_change_mpa"]), 0.99))
    colours = charts.scale((charts.BLUE, "#F2F2F2", charts.RED))
    heat = maps.heatmap(
        "stress_change_mpa", "Stress change (MPa)", zmin=-reach, zmax=reach, colorscale=colours
    )
    caption = "The change of stress once the waves have gone. It fell where the map is blue."
    charts.draw(key, [heat], *_axes(), height=300, caption=caption)


def _axes(**along: Any) -> tuple[charts.Trace, charts.Trace]:
    shared: dict[str, Any] = {"constrain": "domain", "showgrid": False}
    return (
        charts.axis("Along strike (km)", **shared, **along),
        charts.axis("Down dip (km)", autorange="reversed", scaleanchor="x", **shared),
    )


def _front(stf: stfdb.Stf, maps: Maps, method: stfdb.Method, key: str) -> None:
    """A film whose frames only slide the colour scale along the rupture times, so they hold no maps."""
    end_s, peak = 1.05 * stf.duration_s, float(stf.moment_rate_nm_s.max())
    behind = [(0, charts.HEAT[0]), (0.55, charts.HEAT[1]), (0.8, charts.HEAT[2]), (0.999, charts.HEAT[4])]
    ramp = [*behind, (1, charts.faded(charts.GREY, 0.15))]

    def state(time_s: float) -> list[charts.Trace]:
        window = {"type": "heatmap", "zmin": time_s - end_s / 5, "zmax": time_s + end_s / 1000}
        return [window, {"type": "scatter", "x": [time_s, time_s], "y": [0, 1.05 * peak]}]

    step_s = float(f"{end_s / _FRAMES:.1g}")  # a round number, for the slider's labels
    times_s = np.arange(0, end_s + step_s, step_s)
    opening = int(np.abs(times_s - stf.time_s[stf.moment_rate_nm_s.argmax()]).argmin())
    window, cursor = state(times_s[opening])
    curves = [
        charts.line(cursor["x"], cursor["y"], "", charts.HEAT[4], hoverinfo="skip"),
        *pulse_traces(stfdb.decompose(stf, method), stf.time_s),
        charts.line(*charts.thinned(stf.time_s, stf.moment_rate_nm_s), "STF", legendrank=1),
    ]
    front = maps.heatmap("rupture_time_s", "Broke at (s)", colorscale=ramp, showscale=False) | window
    del front["colorbar"]
    charts.draw(
        key,
        [front, *(curve | {"xaxis": "x2", "yaxis": "y2"} for curve in curves)],
        *_axes(domain=[0, 0.53]),
        height=430,
        caption="The rupture front (dark) at the time that the STF's cursor marks. Grey breaks later. "
        "Press Play, or drag the slider.",
        frames=[
            {"name": str(i), "data": state(time_s), "traces": [0, 1]} for i, time_s in enumerate(times_s)
        ],
        xaxis2=charts.axis("Time (s)", domain=[0.64, 1], anchor="y2", range=[0, times_s[-1]]),
        yaxis2=charts.axis("Moment rate (N m/s)", anchor="x2", range=[0, 1.1 * peak]),
        legend={"orientation": "h", "x": 0.64, "y": 1, "yanchor": "bottom"},
        **_controls(times_s, opening),
    )


def _controls(times_s: charts.Floats, active: int) -> dict[str, Any]:
    """The film's buttons and its slider."""

    def command(label: str, frames: list[str | None] | None, duration_ms: int = 0) -> charts.Trace:
        timing = {"frame": {"duration": duration_ms, "redraw": True}, "transition": {"duration": 0}}
        return {"label": label, "method": "animate", "args": [frames, timing | {"mode": "immediate"}]}

    below = {"y": 0, "yanchor": "top", "xanchor": "left", "pad": {"t": 62}}
    buttons = [command("Play", None, _FRAME_MS), command("Pause", [None])]
    steps = [command(f"{time_s:g} s", [str(index)]) for index, time_s in enumerate(times_s)]
    slider = {"steps": steps, "active": active, "x": 0.18, "len": 0.82, "currentvalue": {"visible": False}}
    return {
        "updatemenus": [
            below | {"type": "buttons", "buttons": buttons, "direction": "left", "x": 0, "showactive": False}
        ],
        "sliders": [below | slider | {"minorticklen": 0}],
    }
