"""An STF with its subevents: the chart, its headline numbers and the table."""

from collections.abc import Sequence

import numpy as np
import polars as pl
import streamlit as st

import stfdb
from stfdb.transforms import Decomposition

from ... import charts
from ...charts import tables, text
from .subject import Subject

_MAX_SHADED = 60
_WEAK_SUPPORT = 0.5
_SUBEVENTS = """
    SELECT e.*, trials.support, trials.moment_low_nm, trials.moment_high_nm, count_low, count_high
    FROM all_subevents AS e
    LEFT JOIN (FROM subevents WHERE stf_id = $1 AND $2 = 'gaussian') AS trials USING (subevent_index)
    LEFT JOIN (FROM stf_stability WHERE stf_id = $1 AND $2 = 'gaussian') ON true
    WHERE e.stf_id = $1 AND method = $2
    ORDER BY subevent_index
"""


def pulse_traces(
    found: Decomposition, time_s: charts.Floats, support: Sequence[float | None] = ()
) -> list[charts.Trace]:
    """The largest pulses, shaded, and the sum of all. One with little support is only outlined."""
    time_s = np.union1d(np.linspace(time_s[0], time_s[-1], 1200), [e.peak_time_s for e in found.subevents])
    pulses = found.pulses(time_s)
    traces = []
    for index in sorted(np.argsort([-each.moment_nm for each in found.subevents])[:_MAX_SHADED]):
        colour = charts.COLOURS[index % 4]
        is_seen = pulses[index] > 1e-3 * pulses[index].max()
        share = support[index] if index < len(support) else None
        words = f"Subevent {index + 1}" + ("" if share is None else f", support {share:.2f}")
        trace = charts.area(time_s[is_seen], pulses[index][is_seen], "", colour, text=words, hoverinfo="text")
        if share is not None and share < _WEAK_SUPPORT:
            trace |= {"fillcolor": charts.faded(colour, 0.08), "line": trace["line"] | {"dash": "dot"}}
        traces.append(trace)
    if found.subevents:
        traces.append(
            charts.line(time_s, pulses.sum(0), "Sum of subevents", charts.RED, width=1.6, dash="dash")
        )
    return traces


def chart(shown: Subject, method: stfdb.Method, *, with_others: bool) -> None:
    """The STF over its pulses, with the other catalogs' STFs and, for a synthetic one, the truth."""
    stf, found = shown.stf, shown.decomposed(method)
    support = shown.rows(_SUBEVENTS, method)["support"].to_list()
    own = charts.line(*charts.thinned(stf.time_s, stf.moment_rate_nm_s), stf.stf_id, width=2.2, legendrank=1)
    traces = [*pulse_traces(found, stf.time_s, support), own, *_truth(shown)]
    colours = (charts.GREY, charts.VIOLET, charts.BROWN, charts.GREEN, charts.BLUE)
    end_s = 1.08 * stf.duration_s
    for index, (stf_id, samples) in enumerate(shown.others.items() if with_others else ()):
        curve = charts.thinned(samples["time_s"].to_numpy(), samples["moment_rate_nm_s"].to_numpy())
        traces.append(charts.line(*curve, stf_id, colours[index % len(colours)], width=1.2))
        end_s = max(end_s, curve[0][curve[1] >= 0.1 * curve[1].max()][-1])
    labels = [
        {
            "x": each.peak_time_s,
            "y": each.peak_rate_nm_s / 2,
            "text": str(each.subevent_index),
            "showarrow": False,
        }
        for each in found.subevents
        if len(found.subevents) <= 20
    ]
    charts.draw(
        "stf",
        traces,
        charts.axis("Time (s)", range=[max(stf.time_s[0], -0.05 * end_s), end_s], hoverformat=".2f"),
        charts.axis("Moment rate (N m/s)", rangemode="tozero", hoverformat=".3e"),
        height=350,
        annotations=labels,
        uirevision=stf.stf_id,
    )


def headline(shown: Subject, method: stfdb.Method) -> None:
    """The STF's size, and how well the method rebuilds it."""
    found = shown.decomposed(method)
    stability = shown.rows(_SUBEVENTS, method).drop_nulls("count_low").head(1).to_dicts()
    count = str(len(found.subevents))
    if stability and stability[0]["count_low"] < stability[0]["count_high"]:
        count += " ({count_low} to {count_high})".format(**stability[0])
    figures = {
        "Moment": (f"{shown.stf.moment_nm:.2e} N m".replace("e+", "e"), None),
        "Duration": (f"{shown.stf.duration_s:.1f} s", "The last time at 0.1% of the peak"),
        "Subevents": (count, "In brackets: the central 90% of the counts under small perturbations"),
        "Misfit": (
            f"{found.misfit:.2f}" + (", not accepted" if found.subevents and not found.is_accepted else ""),
            "The integral of abs(STF − sum) over that of the STF",
        ),
        "Moment explained": (f"{found.moment_ratio:.0%}", "The subevents' moment over the STF's"),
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
    columns = {
        "subevent_index": tables.number("#", "%d"),
        "peak_time_s": tables.number("Peak (s)", "%.2f"),
        "duration_s": tables.number("Width (s)", "%.2f", "At 10% of the peak"),
        "corner_hz": tables.number("Corner (Hz)", "%.3f"),
        "mw": tables.number("Mw", "%.2f"),
        "moment_nm": tables.number("Moment (N m)", "%.3g"),
        "moment_low_nm": tables.number("5%", "%.3g", "Lower end of the moment under small perturbations"),
        "moment_high_nm": tables.number("95%", "%.3g", "Upper end of the moment under small perturbations"),
        "stress_drop_mpa": tables.number("Δσ (MPa)", "%.3g", "Stress drop"),
        "support": tables.share("Support", "Share of the perturbed trials that find this subevent"),
    }
    left, right = st.columns([14, 6], gap="medium")
    with left:
        if rows.is_empty():
            st.info("This method finds no subevent here. Try a lower threshold or least σ.")
        else:
            tables.show(
                rows, {name: each for name, each in columns.items() if rows[name].is_not_null().any()}
            )
        if rows["support"].is_not_null().any():
            text.note(
                "Support is the share of slightly perturbed decompositions that find a subevent again. "
                f"Those under {_WEAK_SUPPORT} are dotted in the chart."
            )
        with st.container(horizontal=True, gap="medium"):
            tables.download(rows.drop("count_low", "count_high"), "Subevents as CSV", "subevents")
            samples = {"time_s": shown.stf.time_s, "moment_rate_nm_s": shown.stf.moment_rate_nm_s}
            tables.download(pl.DataFrame(samples), "Samples as CSV", "samples")
    with right:
        fits = shown.own_rows("decompositions").sort("method")
        counts = {"n_subevents": tables.number("Subevents", "%d"), "misfit": tables.number("Misfit", "%.2f")}
        tables.show(fits, {"method": "Method"} | counts)
