"""The model of two Brune pulses (Liu et al. 2022), with sliders."""

import numpy as np
import polars as pl
import streamlit as st

from stfdb.transforms import TwoPulses, spectral_ratio_corners_hz, summed_corner, two_pulse_spectrum, wording

from ... import charts
from ...runtime.cache import Snapshot
from . import conclusions
from .finding import conclude, titled

_PAPER = TwoPulses()


def show(held: Snapshot | None) -> None:
    """The topic Two-pulse model. Its maps need a warehouse, and the rest does not."""
    opening = st.container()
    controls, left, right = st.columns([5, 8, 8], gap="large")
    with controls, st.container(gap="xsmall"):
        pulses = TwoPulses(
            _slider("Delay of the large pulse (s)", "delay", -8, 8, _PAPER.delay_s, 0.25),
            _slider("Moment ratio", "ratio", 1, 10, _PAPER.moment_ratio, 0.25),
            _slider("Corner of the large pulse (Hz)", "large_hz", 0.05, 1, _PAPER.large_corner_hz, 0.01),
            _slider("Corner of the small pulse (Hz)", "small_hz", 0.05, 1, _PAPER.small_corner_hz, 0.01),
        )
        egf_hz = _slider("Corner of the Green's function (Hz)", "egf_hz", 0.3, 2, 0.5, 0.1)
        corner_hz = summed_corner(pulses).corner_hz
        with st.container(horizontal=True):
            st.metric("Fitted corner", wording.quantity(corner_hz, "Hz"))
            st.metric(
                "By spectral ratio", wording.quantity(spectral_ratio_corners_hz(pulses, egf_hz)[0], "Hz")
            )
    with opening:
        conclude(conclusions.two_pulse_model(corner_hz, pulses.large_corner_hz, pulses.small_corner_hz))
    with titled(left, "Two pulses in time"):
        _in_time(pulses)
    with titled(right, "Their spectrum"):
        _in_frequency(pulses, corner_hz)
    if held is None or held.sql("FROM two_pulse_by_delay").is_empty():
        return
    places = st.columns(3, gap="large")
    with titled(places[0], "The corner by delay and ratio"):
        names = {"delay_s": "Delay (s)", "pulse_moment_ratio": "Moment ratio"}
        caption = "The fitted corner, for pulses of 0.15 and 0.40 Hz (Figure 3a). The dot marks the sliders."
        _map(held, "two_pulse_by_delay", names, (pulses.delay_s, pulses.moment_ratio), caption)
    with titled(places[1], "The corner by the pulses' own"):
        names = {"large_corner_hz": "Large pulse (Hz)", "small_corner_hz": "Small pulse (Hz)"}
        caption = "The fitted corner, for a delay of 2 s and a moment ratio of 3 (Figure 3b)."
        _map(held, "two_pulse_by_corners", names, (pulses.large_corner_hz, pulses.small_corner_hz), caption)
    with titled(places[2], "Bias of spectral ratios"):
        _bias(held.sql("FROM spectral_ratio_bias ORDER BY delay_s, egf_corner_hz"))


def _slider(label: str, key: str, low: float, high: float, value: float, step: float) -> float:
    return st.slider(label, float(low), float(high), value, step, "%g", key=key, bind="query-params")


def _in_time(pulses: TwoPulses) -> None:
    small_moment = 1 / (1 + pulses.moment_ratio)
    parts = {
        "Large": (1 - small_moment, max(pulses.delay_s, 0), pulses.large_corner_hz, charts.BLUE),
        "Small": (small_moment, max(-pulses.delay_s, 0), pulses.small_corner_hz, charts.ORANGE),
    }
    time_s = np.linspace(
        0, max(onset_s + 1.2 / corner_hz for _, onset_s, corner_hz, _ in parts.values()), 800
    )
    traces = []
    for name, (moment, onset_s, corner_hz, colour) in parts.items():
        x = 2 * np.pi * corner_hz * np.maximum(time_s - onset_s, 0)
        traces.append(charts.area(time_s, moment * 2 * np.pi * corner_hz * x * np.exp(-x), name, colour))
    traces.append(charts.line(time_s, traces[0]["y"] + traces[1]["y"], "Sum"))
    axes = charts.axis("Time (s)"), charts.axis("Moment rate over moment (1/s)")
    charts.draw(
        "pulses", traces, *axes, caption="The two Brune pulses and their sum (Liu et al. 2022, Figure 2a)."
    )


def _in_frequency(pulses: TwoPulses, corner_hz: float | None) -> None:
    f = np.geomspace(0.01, 2, 600)
    traces = [
        charts.line(f, two_pulse_spectrum(f, pulses), "Sum"),
        charts.line(
            f, two_pulse_spectrum(f, pulses, as_printed=True), "As printed", charts.GREY, width=1, dash="dot"
        ),
    ]
    if corner_hz:
        traces.append(charts.line(f, 1 / (1 + (f / corner_hz) ** 2), "Brune fit", charts.RED))
        traces.append(charts.points([corner_hz], [0.5], "", charts.RED))
    y = charts.axis("Amplitude over moment", log=True, range=[-3, 0.1])
    caption = (
        "The sum's spectrum, and the Brune spectrum that fits it (Figure 2b). The paper's equation 5 "
        "as printed lacks a factor of 2 in its phase."
    )
    charts.draw("pulses_spectrum", traces, charts.axis("Frequency (Hz)", log=True), y, caption=caption)


def _map(
    held: Snapshot, view: str, titles: dict[str, str], chosen: tuple[float, float], caption: str
) -> None:
    rows, (x, y) = held.sql(f"FROM {view}"), titles
    heat = {"type": "heatmap", "colorscale": charts.scale(charts.HEAT), "colorbar": charts.colour_bar("Hz")}
    heat |= {"x": rows[x].to_numpy(), "y": rows[y].to_numpy(), "z": rows["summed_corner_hz"].to_numpy()}
    heat["hovertemplate"] = "%{z:.3f} Hz at %{x}, %{y}<extra></extra>"
    marker = {"size": 11, "line": {"color": "black", "width": 2}}
    here = charts.points([chosen[0]], [chosen[1]], "", "#FFFFFF", marker=marker, hoverinfo="skip")
    charts.draw(
        view,
        [heat, here],
        charts.axis(titles[x]),
        charts.axis(titles[y], showgrid=False),
        height=300,
        caption=caption,
    )


def _bias(rows: pl.DataFrame) -> None:
    traces = []
    for part, colour in zip(rows.partition_by("delay_s"), charts.COLOURS, strict=False):
        x = part["egf_corner_hz"]
        traces.append(charts.line(x, part["first_corner_hz"], f"Delay {part['delay_s'][0]:+g} s", colour))
        traces.append(charts.line(x, part["summed_corner_hz"], "", colour, width=1, dash="dash"))
    axes = charts.axis("Corner of the Green's function (Hz)"), charts.axis("First corner (Hz)")
    caption = "The corner that a spectral ratio gives, and dashed, the one fitted directly (Figure 11b)."
    charts.draw("ratio_bias", traces, *axes, height=300, caption=caption)
