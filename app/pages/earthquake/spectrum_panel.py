"""An STF's spectrum with its Brune fit and corners, and its stress drops."""

import numpy as np
import polars as pl
import streamlit as st

import stfdb
from stfdb.transforms import Band, amplitude_spectrum, corner_frequency

from ... import charts
from ...charts import text
from .subject import Subject

_MAX_PULSES = 12
_STRESS_DROPS = """
    SELECT convention, NULL AS subevent_index, stress_drop_mpa, k, shear_velocity_m_s
    FROM stress_drops WHERE stf_id = $1
    UNION ALL
    SELECT convention, subevent_index, stress_drop_mpa, k, shear_velocity_m_s
    FROM subevent_stress_drops WHERE stf_id = $1 AND method = $2
    ORDER BY convention, subevent_index
"""


def show(shown: Subject, method: stfdb.Method) -> None:
    left, right = st.columns([3, 2], gap="large")
    with left:
        _spectrum(shown, method if method.kernel == "brune" else stfdb.Method("brune", "brune"))
    with right:
        _stress_drops(shown.rows(_STRESS_DROPS, method))


def _spectrum(shown: Subject, brune: stfdb.Method) -> None:
    frequency, amplitude = amplitude_spectrum(shown.stf)
    is_drawn = (frequency > 0) & (frequency <= 10) & (amplitude > 0)
    traces = [charts.line(frequency[is_drawn], amplitude[is_drawn], "Spectrum", width=1.5)]
    smooth = np.geomspace(frequency[1], min(frequency[-1], 10), 120) if len(frequency) > 1 else frequency

    def add(moment_nm: float, corner_hz: float, name: str, colour: str, width: float) -> None:
        curve = moment_nm / (1 + (smooth / corner_hz) ** 2)
        traces.append(charts.line(smooth, curve, "", colour, width=width, hoverinfo="skip"))
        traces.append(
            charts.points([corner_hz], [moment_nm / 2], name, colour, marker={"size": 5 + 2 * width})
        )

    pulses = sorted(shown.decomposed(brune).subevents, key=lambda each: -each.moment_nm)
    for rank, pulse in enumerate(pulses[:_MAX_PULSES]):
        add(pulse.moment_nm, pulse.corner_hz or np.nan, "" if rank else "Brune subevents", charts.BLUE, 0.8)
    fit, band = corner_frequency(shown.stf), Band()
    if fit.corner_hz:
        add(fit.plateau_nm, fit.corner_hz, f"Brune fit, corner {fit.corner_hz:.3g} Hz", charts.RED, 2.2)
    shade = {"type": "rect", "x0": band.low_hz, "x1": band.high_hz, "y0": 0, "y1": 1, "yref": "paper"}
    top = np.log10(shown.stf.moment_nm)
    charts.draw(
        "spectrum",
        traces,
        charts.axis("Frequency (Hz)", log=True, hoverformat=".3g"),
        charts.axis("Amplitude (N m)", log=True, range=[top - 5.5, top + 0.3], hoverformat=".3e"),
        shapes=[
            shade | {"fillcolor": charts.faded(charts.GREY, 0.1), "line": {"width": 0}, "layer": "below"}
        ],
    )
    words = f"Dots mark the corners. The fit uses the shaded band, {band.low_hz:g} to {band.high_hz:g} Hz."
    if fit.corner_hz is None:
        words = "No Brune spectrum fits: the sampling is too coarse, or the moment cancels."
    elif fit.is_at_band_edge:
        words += " The corner lies at its edge or beyond, so it is an extrapolation."
    text.note(words)


def _stress_drops(rows: pl.DataFrame) -> None:
    rows = rows.drop_nulls("stress_drop_mpa")
    traces = []
    for name, part, colour, marker in (
        ("Subevents", rows.drop_nulls("subevent_index"), charts.BLUE, {"size": 9, "opacity": 0.6}),
        (
            "Whole earthquake",
            rows.filter(pl.col("subevent_index").is_null()),
            charts.RED,
            {"size": 13, "symbol": "diamond"},
        ),
    ):
        hover = [
            f"{f'Subevent {index}' if index else name}: {mpa:.3g} MPa<br>k = {k:g}, β = {velocity:,.0f} m/s"
            for _, index, mpa, k, velocity in part.rows()
        ]
        conventions = [charts.plain(convention) for convention in part["convention"]]
        more: charts.Trace = {"marker": marker, "hovertext": hover, "hoverinfo": "text"}
        traces.append(charts.points(part["stress_drop_mpa"], conventions, name, colour, **more))
    x = charts.axis("Stress drop (MPa)", log=True, showgrid=True)
    charts.draw("stress_drops", traces, x, charts.axis("Convention", type="category"))
    whole = rows.filter(pl.col("subevent_index").is_null()).select("convention", "stress_drop_mpa").rows()
    listed = ", ".join(f"{mpa:.3g} MPa ({convention})" for convention, mpa in whole)
    text.note(f"Δσ = (7/16) M (fc / kβ)³. The whole earthquake: {listed or 'unknown'}.")
