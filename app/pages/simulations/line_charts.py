"""One run in two dimensions: its slip-rate field over its prestress, slip and stress change, and its STF."""

import numpy as np
import streamlit as st

import stfdb
from stfdb.solver import Rupture, Scenario, SlipRate
from stfdb.transforms import smooth_simulated, smoothing_delay_s, wording

from ... import charts
from ...charts import text
from ...charts.pulses import pulse_traces
from . import summary

_FIELD_COLUMNS = 500


def show(run: Rupture, scenario: Scenario, method: stfdb.Method, key: str) -> None:
    """Every chart of a run. `key` keeps two runs on a page apart."""
    figures = {
        "Moment": wording.quantity(run.moment_nm_per_m, "N m/m"),
        "Length": wording.quantity(run.rupture_length_km, "km"),
        "Duration": wording.duration(run.duration_s),
        "Stress drop": wording.quantity(run.stress_drop_mpa, "MPa"),
        "Peak slip": f"{run.slip_m.max():.2f} m",
    }
    summary.show(figures, run.flags)
    broken = run.x_km[run.slip_m > 0] if run.slip_m.any() else run.x_km
    margin = 0.15 * np.ptp(broken) + 0.005 * scenario.domain_km
    reach = max(broken[0] - margin, run.x_km[0]), min(broken[-1] + margin, run.x_km[-1])
    left, right = st.columns(2, gap="large")
    with left:
        if run.slip_rate is None:
            text.note(
                "This run is too large to simulate again for its slip-rate field: use db.rupture in Python."
            )
        else:
            _field(run.slip_rate, reach, f"{key}_field")
        _stf(run, method, f"{key}_stf")
    with right:
        _profiles(run, scenario, reach, f"{key}_profiles")


def _field(field: SlipRate, reach: tuple[float, float], key: str) -> None:
    """Neighbouring nodes are merged by their maximum, which keeps a narrow rupture front."""
    inside = np.flatnonzero((field.x_km >= reach[0]) & (field.x_km <= reach[1]))
    starts = np.arange(0, len(inside), -(-len(inside) // _FIELD_COLUMNS))
    rate = np.maximum.reduceat(field.slip_rate_m_s[:, inside], starts, axis=1)
    top = float(np.quantile(rate[rate > 0], 0.99)) if rate.any() else 1.0
    # Slow slip is translucent, so that it fades into a light or a dark page alike.
    ramp = zip(
        (0, 0.01, 0.25, 0.5, 0.75, 1),
        (charts.ORANGE, charts.ORANGE, *charts.HEAT[1:]),
        (0, 0.2, 0.7, 1, 1, 1),
        strict=True,
    )
    heat = {
        "type": "heatmap",
        "x": field.x_km[inside[starts]],
        "y": field.time_s,
        "z": rate,
        "zmin": 0,
        "zmax": top,
        "zsmooth": "fast",
        "colorscale": [(level, charts.faded(colour, opacity)) for level, colour, opacity in ramp],
        "colorbar": charts.colour_bar("Slip rate (m/s)"),
        "hovertemplate": "%{z:.2f} m/s at %{x:.1f} km, %{y:.1f} s<extra></extra>",
    }
    charts.draw(
        key,
        [heat],
        charts.axis("Position (km)"),
        charts.axis("Time (s)"),
        height=290,
        caption="Slip rate along the fault, as time runs upward.",
    )


def _stf(run: Rupture, method: stfdb.Method, key: str) -> None:
    raw = charts.thinned(run.time_s, run.moment_rate_nm_per_m_s)
    traces = [charts.line(*raw, "STF", charts.GREY, width=1.2, legendrank=1)]
    if run.moment_rate_nm_per_m_s.max() > 0 and len(run.time_s) > 2 and run.time_s[-1] < 3000:
        smooth = smooth_simulated(run.time_s, run.moment_rate_nm_per_m_s)
        curves = pulse_traces(stfdb.decompose(smooth, method), smooth.time_s)
        curves.append(charts.line(smooth.time_s, smooth.moment_rate_nm_s, "Smoothed", legendrank=2))
        traces += [curve | {"x": curve["x"] - smoothing_delay_s()} for curve in curves]
    y = charts.axis("Moment rate (N m/m/s)", rangemode="tozero")
    charts.draw(
        key,
        traces,
        charts.axis("Time (s)"),
        y,
        height=250,
        caption="The STF, and the subevents found once it is smoothed over 2 s.",
    )


def _profiles(run: Rupture, scenario: Scenario, reach: tuple[float, float], key: str) -> None:
    """Three panels on one axis of position, which opens on the part that broke."""
    dynamic_mpa = scenario.dynamic_strength_pa / 1e6
    static_mpa = dynamic_mpa + scenario.strength_drop_pa / 1e6
    near = run.prestress_mpa[(run.x_km >= reach[0]) & (run.x_km <= reach[1])]
    ends = run.x_km[[0, -1]]
    traces = [
        charts.line(run.x_km, run.prestress_mpa, width=1.1),
        charts.line(ends, [static_mpa] * 2, "Static strength", charts.RED, width=1, dash="dash"),
        charts.line(ends, [dynamic_mpa] * 2, "Dynamic strength", charts.GREEN, width=1, dash="dash"),
        charts.area(run.x_km, run.slip_m, "", charts.BLUE, yaxis="y2"),
        charts.area(run.x_km, run.stress_change_mpa, "", charts.PURPLE, yaxis="y3", width=0.8),
    ]
    prestress = [
        np.clip(near.min(), 2 * dynamic_mpa - static_mpa, dynamic_mpa) - 2,
        max(near.max(), static_mpa) + 2,
    ]
    charts.draw(
        key,
        traces,
        charts.axis("Position (km)", range=reach, anchor="y3"),
        charts.axis("Prestress (MPa)", domain=[0.69, 1], range=prestress),
        height=590,
        caption="The stress before the rupture, the slip, and the change of stress that it left.",
        yaxis2=charts.axis("Slip (m)", domain=[0.345, 0.645]),
        yaxis3=charts.axis("Stress change (MPa)", domain=[0, 0.3]),
    )
