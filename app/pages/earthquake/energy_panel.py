"""An STF's radiated energy, and how its moment rate grew on the way to the peak."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import text
from .subject import Subject

_END_LEVEL = 0.7  # of the peak, where the development phase ends


def show(shown: Subject) -> None:
    energies, phases = (
        shown.rows(f"FROM {view} WHERE stf_id = $1") for view in ("energies", "development_phases")
    )
    if energies.is_empty() or phases.is_empty():
        text.what_to_run("The energy and the growth are not derived yet.", "stfdb build")
        return
    left, right = st.columns([3, 2], gap="large")
    with left:
        _energy(shown, energies.row(0, named=True))
    with right:
        _growth(shown, phases.row(0, named=True))


def _figures(figures: Mapping[str, tuple[str, str]]) -> None:
    with st.container(horizontal=True, gap="medium"):
        for label, (value, help) in figures.items():
            st.metric(label, value, help=help, width="content")


def _energy(shown: Subject, row: Mapping[str, Any]) -> None:
    _figures(
        {
            "Radiated energy": (
                wording.quantity(row["radiated_energy_j"], "J"),
                "Of a point source in a full space",
            ),
            "Over moment": (wording.quantity(row["scaled_energy"]), "The scaled energy"),
            "Apparent stress": (
                wording.quantity(row["apparent_stress_mpa"], "MPa"),
                "Rigidity times the scaled energy",
            ),
            "Me": (wording.magnitude(row["energy_magnitude"]).removeprefix("Mw "), "The energy magnitude"),
            "REEF": (
                wording.quantity(row["reef"]),
                "The energy over the least possible for this moment and duration",
            ),
        }
    )
    text.caution(row["caveat"])
    time_s, rate = shown.stf.time_s, shown.stf.moment_rate_nm_s / shown.stf.moment_rate_nm_s.max()
    steps = {
        ("Energy", charts.RED): np.diff(rate) ** 2 / np.diff(time_s),
        ("Moment", charts.INK): np.diff(time_s) * (rate[1:] + rate[:-1]),
    }
    unit, unit_s = shown.time_unit
    traces = [
        charts.line(
            *charts.thinned(time_s / unit_s, 100 * np.append(0, np.cumsum(step)) / step.sum()), *style
        )
        for style, step in steps.items()
        if step.sum() > 0
    ]
    caption = (
        "How the energy and the moment come out over time. The energy is that of frequencies up to "
        f"{wording.quantity(row['max_hz'], 'Hz')}, "
        f"with ρ = {wording.quantity(row['density_kg_m3'], 'kg/m³')} and "
        f"β = {wording.quantity(row['shear_velocity_m_s'], 'm/s')} from {row['earth_model']}. "
        "Smoothing an STF, as averaging over stations does, lowers it."
    )
    if row["subevent_energy_share"] is not None:
        caption += (
            f" The sum of the gaussian_scaled subevents radiates {row['subevent_energy_share']:.0%} of it."
        )
    x, y = (
        charts.axis(f"Time ({unit})", hoverformat=".4g"),
        charts.axis("Share so far (%)", hoverformat=".0f"),
    )
    charts.draw("energy", traces, x, y, height=300, caption=caption)


def _growth(shown: Subject, row: Mapping[str, Any]) -> None:
    exponent, start_s, end_s = row["growth_exponent"], row["start_time_s"], row["end_time_s"]
    span = (
        wording.UNKNOWN
        if None in (start_s, end_s)
        else f"{wording.duration(start_s)} to {wording.duration(end_s)}"
    )
    _figures(
        {
            "Growth exponent": (
                wording.quantity(exponent),
                "n in moment rate ∝ timeⁿ; self-similar growth has 2",
            ),
            "Development phase": (span, "The last unbroken rise, from 0.07 to 0.7 of the peak"),
        }
    )
    text.caution(row["caveat"])
    unit, unit_s = shown.time_unit
    time_s, rate = shown.stf.time_s, shown.stf.moment_rate_nm_s
    rise = slice(rate.argmax() + 2)
    traces = [charts.line(*charts.thinned(time_s[rise] / unit_s, rate[rise] / rate.max()), "STF")]
    caption = "The rise to the peak."
    if exponent is not None:
        caption += " A power of time is fitted to its development phase (Renou et al. 2019)."
        phase_s = np.linspace(start_s, end_s, 60)
        since_start = 1 + row["growth_rate_per_s"] * (phase_s - end_s) / (exponent * _END_LEVEL)
        fitted = _END_LEVEL * np.maximum(since_start, 0) ** exponent
        traces.append(
            charts.line(phase_s / unit_s, fitted, "Fitted power law", charts.RED, width=3, dash="dot")
        )
    charts.draw(
        "growth",
        traces,
        charts.axis(f"Time ({unit})", hoverformat=".4g"),
        charts.axis("Moment rate over its peak", hoverformat=".2f"),
        height=300,
        caption=caption,
    )
