"""The early-warning replay: what each estimator would have said as the rupture went on."""

import math

import numpy as np
import polars as pl
import streamlit as st

from stfdb.transforms import moment_magnitude, wording
from stfdb.transforms.early_warning import NO_UPDATE, why_out_of_range

from ... import charts
from ...charts import text
from ..findings.warning import limits
from .subject import Subject

_ESTIMATORS = {"published": charts.ORANGE, "calibrated": charts.BLUE}
_CHANCES = {"7": "probability_mw7", "7.5": "probability_mw7_5", "8": "probability_mw8"}


@st.fragment
def show(shown: Subject) -> None:
    """The tab Early warning. Where there is none for this STF, it says why."""
    stf = shown.stf
    if reason := why_out_of_range(stf, "relative" in stf.flags):
        st.info(reason)
        return
    updates = shown.rows("FROM magnitude_estimates WHERE stf_id = $1 ORDER BY update_index")
    if updates.is_empty():
        st.info(NO_UPDATE)
        return
    end_s = math.ceil(10 * max(stf.duration_s, updates["issued_time_s"][-1])) / 10
    chart, side = st.columns([15, 5], gap="medium")
    with side:
        now_s = st.slider("Replay up to (s)", 0.0, end_s, end_s, 0.1, "%.1f", key=f"replay_{stf.stf_id}")
    time_s, released_mw = _released(shown)
    is_past = time_s <= now_s
    traces = [
        charts.line(
            [0, end_s],
            [stf.mw] * 2,
            f"Final, {wording.magnitude(stf.mw)}",
            charts.GREY,
            width=1.2,
            dash="dash",
        ),
        charts.line(time_s[is_past], released_mw[is_past], "Released so far", width=1.6),
    ]
    side.metric("Released so far", f"{released_mw[is_past][-1]:.2f}" if is_past.any() else wording.UNKNOWN)
    for estimator, colour in _ESTIMATORS.items():
        issued = updates.filter(pl.col("issued_time_s") <= now_s, estimator=estimator).drop_nulls(
            "estimated_mw"
        )
        words = "No estimate yet"
        if len(issued):
            traces += _steps(issued, now_s, estimator.capitalize(), colour)
            mw, low, high = issued.select("estimated_mw", "mw_low", "mw_high").row(-1)
            words = f"{mw:.2f}" + ("" if low is None else f" ({low:.2f} to {high:.2f})")
        side.metric(f"{estimator.capitalize()} estimate", words)
    latest = updates.filter(pl.col("issued_time_s") <= now_s).drop_nulls("probability_mw7").tail(1)
    for chances in latest.select(_CHANCES.values()).rows():
        side.metric(f"Chance of Mw {', '.join(_CHANCES)} or more", ", ".join(map(_percent, chances)))
    levels = np.append(updates.select("estimated_mw", "mw_low", "mw_high", "released_mw").to_numpy(), stf.mw)
    with chart:
        charts.draw(
            "warning",
            traces,
            charts.axis("Time (s)", range=[0, end_s], hoverformat=".1f"),
            charts.axis(
                "Magnitude", range=[np.nanmin(levels) - 0.3, np.nanmax(levels) + 0.1], hoverformat=".2f"
            ),
            caption="Estimates of the final magnitude, each from the STF up to its own time. The band is the "
            "calibrated 90% interval.",
        )
    text.note(limits(shown.held))


def _percent(chance: float) -> str:
    """A probability, which is never rounded to certainty."""
    return "<1%" if chance < 0.01 else ">99%" if 0.99 < chance < 1 else f"{chance:.0%}"


def _released(shown: Subject) -> tuple[charts.Floats, charts.Floats]:
    """Time, and the magnitude of the moment released since the origin."""
    is_after = shown.stf.time_s >= 0
    time_s, rate = shown.stf.time_s[is_after], np.maximum(shown.stf.moment_rate_nm_s[is_after], 0)
    moment_nm = np.cumsum(np.diff(time_s) * (rate[1:] + rate[:-1]) / 2)
    return charts.thinned(time_s[1:][moment_nm > 0], moment_magnitude(moment_nm[moment_nm > 0]))


def _steps(issued: pl.DataFrame, now_s: float, name: str, colour: str) -> list[charts.Trace]:
    """An estimate that holds until the next, with its interval if it has one."""
    time_s = np.append(issued["issued_time_s"], now_s)
    held = pl.concat([issued, issued.tail(1)])
    traces = [
        charts.line(time_s, held["estimated_mw"], name, colour, shape="hv"),
        charts.points(issued["issued_time_s"], issued["estimated_mw"], "", colour, marker={"size": 6}),
    ]
    if issued["mw_low"].is_not_null().all():
        edge: charts.Trace = {"width": 0, "shape": "hv", "hoverinfo": "skip"}
        band = {"fill": "tonexty", "fillcolor": charts.faded(colour, 0.2)}
        traces[:0] = [
            charts.line(time_s, held["mw_low"], "", colour, **edge),
            charts.line(time_s, held["mw_high"], "", colour, **edge) | band,
        ]
    return traces
