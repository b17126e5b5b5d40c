"""An STF with its subevents: the chart, its headline numbers and the table."""

import numpy as np
import polars as pl
import streamlit as st

import stfdb
from stfdb.transforms import wording

from ... import charts
from ...charts import tables, text
from ...charts.pulses import WEAK_SUPPORT, pulse_traces
from .subject import Subject

_SUBEVENTS = "FROM all_subevents WHERE stf_id = $1 AND method = $2 ORDER BY subevent_index"
_COUNTS = "SELECT count_low, count_high FROM decompositions WHERE stf_id = $1 AND method = $2"


def chart(shown: Subject, method: stfdb.Method, *, with_others: bool) -> None:
    """The STF over its pulses, with the other catalogs' STFs and, for a synthetic one, the truth."""
    stf, found = shown.stf, shown.decomposed(method)
    support = shown.rows(_SUBEVENTS, method)["support"].to_list()
    own = charts.line(*charts.thinned(stf.time_s, stf.moment_rate_nm_s), stf.stf_id, width=2.2, legendrank=1)
    traces = [*pulse_traces(found, stf.time_s, support), own, *_truth(shown)]
    colours = (charts.GREY, charts.VIOLET, charts.BROWN, *charts.COLOURS)
    end_s = 1.08 * stf.duration_s
    for index, other in enumerate(shown.others.values() if with_others else ()):
        if ("relative" in other.flags) == shown.is_relative:
            time_s, rate = charts.thinned(other.time_s, other.moment_rate_nm_s)
            traces.append(charts.line(time_s, rate, other.stf_id, colours[index % len(colours)], width=1.2))
            end_s = max(end_s, time_s[rate >= 0.1 * rate.max()][-1])
    rise_s = stf.time_s[stf.moment_rate_nm_s >= 0.05 * stf.moment_rate_nm_s.max()][0]
    start_s = max(stf.time_s[0], min(rise_s, 0) - 0.05 * end_s)
    unit, unit_s = shown.time_unit
    labels = [
        {
            "x": each.peak_time_s / unit_s,
            "y": each.peak_rate_nm_s / 2,
            "text": str(each.subevent_index),
            "showarrow": False,
        }
        for each in found.subevents
        if len(found.subevents) <= 20
    ]
    rate_title = "Share of the moment per second" if shown.is_relative else "Moment rate (N m/s)"
    charts.draw(
        "stf",
        [trace | {"x": trace["x"] / unit_s} for trace in traces],
        charts.axis(f"Time ({unit})", range=[start_s / unit_s, end_s / unit_s], hoverformat=".4g"),
        charts.axis(rate_title, rangemode="tozero", hoverformat=".3g"),
        height=330,
        caption="Moment rate against time"
        + (f", over the subevents that {method.name} finds in it." if found.subevents else "."),
        annotations=labels,
        uirevision=stf.stf_id,
    )


def headline(shown: Subject, method: stfdb.Method) -> None:
    """The STF's size, and how well the method rebuilds it."""
    found = shown.decomposed(method)
    count = str(len(found.subevents))
    for low, high in shown.rows(_COUNTS, method).drop_nulls().iter_rows():
        count += f" ({low} to {high})" if low < high else ""
    misfit = explained = wording.UNKNOWN
    if found.subevents:
        misfit = f"{found.misfit:.2f}" + ("" if found.is_accepted else ", not accepted")
        explained = f"{found.moment_ratio:.0%}"
    figures = {
        "Moment": ("relative" if shown.is_relative else wording.moment(shown.stf.moment_nm), None),
        "Duration": (wording.duration(shown.stf.duration_s), "The last time at 0.1% of the peak"),
        "Subevents": (count, "In brackets: the central 90% of the counts under small perturbations"),
        "Misfit": (misfit, "The integral of abs(STF − sum) over that of the STF"),
        "Moment explained": (explained, "The subevents' moment over the STF's"),
    }
    for label, (value, help) in figures.items():
        st.metric(label, value, help=help, width="content")
    st.space("stretch")


def _truth(shown: Subject) -> list[charts.Trace]:
    if shown.held is None or shown.stf.catalog != "synthetic":
        return []
    true = shown.rows("SELECT peak_time_s, sigma_s, peak_rate_nm_s FROM true_subevents WHERE stf_id = $1")
    reach = np.append(np.linspace(-3.5, 3.5, 71), np.nan)
    peak_s, sigma_s, rate = true.to_numpy().T[:, :, None]
    curves = (peak_s + sigma_s * reach).ravel(), (rate * np.exp(-0.5 * reach**2)).ravel()
    return [charts.line(*curves, "True subevents", width=1.2, dash="dot")]


def table(shown: Subject, method: stfdb.Method) -> None:
    """The subevents, and how every method does on this STF."""
    rows = shown.rows(_SUBEVENTS, method)
    left, right = st.columns([14, 6], gap="medium")
    with left:
        if rows.is_empty():
            text.note(f"{method.name} finds no subevent. {shown.decomposed(method).caveat}")
        else:
            _subevents(rows, *shown.time_unit)
        with st.container(horizontal=True, gap="medium"):
            tables.download(rows, "Subevents as CSV", "subevents")
            rate = "relative_rate" if shown.is_relative else "moment_rate_nm_s"
            samples = {"time_s": shown.stf.time_s, rate: shown.stf.moment_rate_nm_s}
            tables.download(pl.DataFrame(samples), "Samples as CSV", "samples")
    with right:
        fits = shown.own_rows("decompositions").sort("method")
        is_out = pl.col("is_in_range").eq_missing(False)
        counts = {"n_subevents": tables.number("Subevents", "%d"), "misfit": tables.number("Misfit", "%.2f")}
        tables.show(fits.filter(~is_out), {"method": "Method"} | counts)
        if out := fits.filter(is_out)["method"].to_list():
            text.note(f"Out of range for this STF: {', '.join(out)}.")


def _subevents(rows: pl.DataFrame, unit: str, unit_s: float) -> None:
    columns = {
        "subevent_index": tables.number("#", "%d"),
        "peak_time_s": tables.number(f"Peak ({unit})", "%.4g"),
        "duration_s": tables.number(f"Width ({unit})", "%.3g", "At 10% of the peak"),
        "corner_hz": tables.number("Corner (Hz)", "%.3g"),
        "moment_fraction": tables.number("Share", "%.2f", "Of the STF's moment"),
        "mw": tables.magnitude(),
        "moment_nm": tables.number("Moment (N m)", "%.3g"),
        "moment_low_nm": tables.number("5%", "%.3g", "Lower end of the moment under small perturbations"),
        "moment_high_nm": tables.number("95%", "%.3g", "Upper end of the moment under small perturbations"),
        "stress_drop_mpa": tables.number("Δσ (MPa)", "%.3g", "Stress drop"),
        "support": tables.share("Support", "Share of the perturbed trials that find this subevent"),
    }
    known = {name: column for name, column in columns.items() if rows[name].is_not_null().any()}
    tables.show(rows.with_columns(pl.col("peak_time_s", "duration_s") / unit_s), known)
    if "support" in known:
        text.note(
            "Support is the share of slightly perturbed decompositions that find a subevent again. "
            f"Those under {WEAK_SUPPORT} are dotted in the chart."
        )
    if at_bound := rows.filter("is_at_bound")["subevent_index"].to_list():
        listed = ", ".join(map(str, at_bound))
        text.note(f"Not measured, since the search for the width ended at its bound: {listed}.")
