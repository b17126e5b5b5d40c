"""An STF's spectrum with its fits and corners, and its stress drops."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl
import streamlit as st

import stfdb
from stfdb.transforms import Band, amplitude_spectrum, model_spectrum, wording

from ... import charts
from ...charts import tables, text
from .subject import Subject

_MAX_PULSES = 12
_MODELS = {  # each fit's name and colour
    "brune": ("Brune", charts.RED),
    "free_falloff": ("Free fall-off", charts.GREEN),
    "double_corner": ("Double corner", charts.PURPLE),
    "published": ("Brune, as published", charts.ORANGE),
}
_FITS = f"""
    SELECT model, corner_hz, second_corner_hz, falloff, min_hz, max_hz, misfit, caveat
    FROM spectral_fits WHERE stf_id = $1
    UNION ALL
    SELECT
        'published', if(is_in_range IS FALSE, NULL, corner_hz), NULL, 2, {Band().low_hz}, {Band().high_hz},
        NULL, coalesce(caveat, if(corner_hz IS NULL, 'No Brune spectrum fits in the published band.', NULL))
    FROM corner_frequencies WHERE stf_id = $1
"""
_STRESS_DROPS = """
    SELECT
        convention, NULL AS subevent_index,
        if(is_in_range IS FALSE, NULL, stress_drop_mpa) AS stress_drop_mpa, k, shear_velocity_m_s, caveat
    FROM stress_drops WHERE stf_id = $1
    UNION ALL
    SELECT convention, subevent_index, stress_drop_mpa, k, shear_velocity_m_s, NULL
    FROM subevent_stress_drops
    WHERE stf_id = $1 AND method = $2 AND is_in_range IS NOT FALSE AND NOT is_at_bound
    ORDER BY convention, subevent_index
"""


def show(shown: Subject, method: stfdb.Method) -> None:
    fits = shown.rows(_FITS).sort(pl.col("model").cast(pl.Enum(list(_MODELS))))
    left, right = st.columns([3, 2], gap="large")
    with left:
        _spectrum(shown, fits, method if method.kernel == "brune" else stfdb.Method("brune", "brune"))
        _table(fits)
    with right:
        _stress_drops(shown, shown.rows(_STRESS_DROPS, method))


def _spectrum(shown: Subject, fits: pl.DataFrame, brune: stfdb.Method) -> None:
    frequency, amplitude = amplitude_spectrum(shown.stf)
    is_drawn = (frequency > 0) & (amplitude > 0)
    if not is_drawn.any():
        text.note("The samples are too few for a spectrum.")
        return
    plateau, smooth = amplitude[0], np.geomspace(frequency[1], frequency[-1], 120)
    traces = [charts.line(frequency[is_drawn], amplitude[is_drawn], "Spectrum", width=1.5)]
    found = shown.decomposed(brune)
    pulses = [pulse for pulse in found.subevents if found.is_in_range and not pulse.is_at_bound]
    for rank, pulse in enumerate(sorted(pulses, key=lambda each: -each.moment_nm)[:_MAX_PULSES]):
        curve = pulse.moment_nm * model_spectrum(smooth, pulse.corner_hz or np.nan)
        name = "" if rank else "Brune subevents"
        traces.append(charts.line(smooth, curve, name, charts.BLUE, width=0.8, legendgroup="pulses"))
    for fit in fits.drop_nulls("corner_hz").iter_rows(named=True):
        traces += _fitted(fit, plateau, smooth)
    bands = (
        fits.filter(pl.col("model") != "published").drop_nulls("max_hz").head(1).select("min_hz", "max_hz")
    )
    shade = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "layer": "below", "line": {"width": 0}}
    shade["fillcolor"] = charts.faded(charts.GREY, 0.1)
    top, title = (
        np.log10(amplitude.max()),
        "Amplitude over moment" if shown.is_relative else "Amplitude (N m)",
    )
    charts.draw(
        "spectrum",
        traces,
        charts.axis("Frequency (Hz)", log=True, hoverformat=".3g"),
        charts.axis(title, log=True, range=[top - 5.5, top + 0.3], hoverformat=".3g"),
        caption="The amplitude spectrum and the spectral models fitted to it, with a dot at each corner. "
        "The shaded band is the one that the STF itself sets; the published fit has a fixed band.",
        shapes=[shade | {"x0": low_hz, "x1": high_hz} for low_hz, high_hz in bands.iter_rows()],
    )


def _fitted(fit: Mapping[str, Any], plateau: float, frequency: charts.Floats) -> list[charts.Trace]:
    """A fit's curve and corners."""
    name, colour = _MODELS[fit["model"]]
    shape = fit["corner_hz"], fit["second_corner_hz"], fit["falloff"]
    corners = [corner for corner in shape[:2] if corner]
    curve, dots = (plateau * model_spectrum(at, *shape) for at in (frequency, corners))
    dash = "dash" if fit["model"] == "published" else "solid"
    return [
        charts.line(frequency, curve, name, colour, width=1.6, dash=dash, legendgroup=name, hoverinfo="skip"),
        charts.points(corners, dots, "", colour, legendgroup=name),
    ]


def _table(fits: pl.DataFrame) -> None:
    columns = {
        "model": "Fit",
        "corner_hz": tables.number("Corner (Hz)", "%.3g"),
        "second_corner_hz": tables.number("Second (Hz)", "%.3g"),
        "falloff": tables.number("Fall-off", "%.2f"),
        "min_hz": tables.number("From (Hz)", "%.3g"),
        "max_hz": tables.number("To (Hz)", "%.3g"),
        "misfit": tables.number("Misfit", "%.3f"),
    }
    named = fits.with_columns(pl.col("model").replace({model: name for model, (name, _) in _MODELS.items()}))
    tables.show(named, columns)
    _caveats(named, "model")
    if "brune" not in fits["model"]:
        text.what_to_run("The other fits are not derived yet.", "stfdb build")


def _caveats(rows: pl.DataFrame, column: str) -> None:
    """Each caveat once, after the names of the rows that it concerns."""
    for caveat, names in rows.drop_nulls("caveat").group_by("caveat", maintain_order=True).agg(column).rows():
        text.note(f"{'; '.join(names)}: {caveat}")


def _stress_drops(shown: Subject, rows: pl.DataFrame) -> None:
    known = rows.filter(pl.col("stress_drop_mpa") > 0)
    whole = known.filter(pl.col("subevent_index").is_null())
    traces = []
    for name, part, colour, marker in (
        ("Subevents", known.drop_nulls("subevent_index"), charts.BLUE, {"size": 9, "opacity": 0.6}),
        ("Whole earthquake", whole, charts.RED, {"size": 13, "symbol": "diamond"}),
    ):
        hover = [
            f"{f'Subevent {index}' if index else name}: {wording.quantity(mpa, 'MPa')}"
            f"<br>k = {k:g}, β = {wording.quantity(velocity, 'm/s')}"
            for _, index, mpa, k, velocity, _ in part.rows()
        ]
        conventions = [charts.plain(convention) for convention in part["convention"]]
        more: charts.Trace = {"marker": marker, "hovertext": hover, "hoverinfo": "text"}
        traces.append(charts.points(part["stress_drop_mpa"], conventions, name, colour, **more))
    if len(known):
        listed = [f"{wording.quantity(row[2], 'MPa')} ({row[0]})" for row in whole.rows()]
        charts.draw(
            "stress_drops",
            traces,
            charts.axis("Stress drop (MPa)", log=True, showgrid=True),
            charts.axis("Convention", type="category"),
            caption="Stress drop, (7/16) M (fc / kβ)³, by each convention for fc and β. "
            f"The whole earthquake: {', '.join(listed) or 'unknown'}.",
        )
        text.note(_velocity_note(shown))
    _caveats(rows, "convention")


def _velocity_note(shown: Subject) -> str:
    """Which conventions ignore the depth, and what that does to this earthquake's stress drop."""
    query = """
        SELECT shear_velocity_m_s, list(convention ORDER BY convention), any_value(prem_shear_velocity_m_s)
        FROM conventions, (FROM stfs WHERE stf_id = $1)
        WHERE shear_velocity_m_s IS NOT NULL GROUP BY ALL ORDER BY ALL
    """
    sentences = []
    for fixed, names, prem in shown.rows(query).iter_rows():
        sentences.append(f"For {' and '.join(names)}, β is {wording.quantity(fixed, 'm/s')} at every depth.")
        if prem and prem != fixed:
            ratio, velocity = wording.quantity((prem / fixed) ** 3), wording.quantity(prem, "m/s")
            sentences.append(f"That gives {ratio} times the stress drop that PREM's {velocity} here would.")
    return " ".join(sentences)
