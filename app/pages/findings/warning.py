"""Findings on the early warning: its skill beside baselines, its probabilities and its limits."""

import polars as pl
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import fits, tables, text
from ...runtime.cache import Snapshot
from . import conclusions
from .finding import Choice, conclude, of_earthquakes, titled

_UNSEEN = "from 2010"  # the estimators were chosen and trained on the years before
_ESTIMATORS = {
    "calibrated": (charts.BLUE, "solid"),
    "published": (charts.ORANGE, "solid"),
    "released_and_time": (charts.RED, "dash"),
    "released": (charts.GREY, "dash"),
    "released_plus_constant": (charts.GREEN, "dash"),
    "mean": (charts.PURPLE, "dot"),
}
_EARLY = """
    SELECT stf_id, estimator, final_mw, estimated_mw FROM magnitude_estimates
    WHERE catalog = $1 AND duration_fraction < 0.2 ORDER BY stf_id, update_index
"""
_SKILL = """
    SELECT
        sqrt(avg(pow(estimated_mw - final_mw, 2)) FILTER (estimator = 'calibrated')),
        sqrt(avg(pow(estimated_mw - final_mw, 2)) FILTER (estimator = 'released_and_time')),
        avg((final_mw BETWEEN mw_low AND mw_high)::INTEGER) FILTER (is_early_in_great),
        avg(probability_mw8) FILTER (is_below_8),
        avg((final_mw >= 8)::INTEGER) FILTER (is_below_8)
    FROM (
        SELECT
            *,
            estimator = 'calibrated' AND final_mw >= 7.5 AND duration_fraction < 0.2 AS is_early_in_great,
            estimator = 'calibrated' AND released_mw < 8 AS is_below_8
        FROM warning_forecasts() WHERE catalog = 'scardec' AND origin_year >= 2010
    )
"""


def limits(held: Snapshot | None) -> str:
    """What a user of the early warning must know, with the warehouse's figures if it holds SCARDEC."""
    figures = held.sql(_SKILL).row(0) if held else (None,)
    if None in figures:
        skill = (
            "A fit on the released magnitude and the time alone does nearly as well as the calibrated "
            "estimate. Early in great earthquakes the interval is too low, and the chance of Mw 8 runs high."
        )
    else:
        skill = (
            "On SCARDEC from 2010 on, the calibrated estimate has an RMS error of {:.2f}, and a fit on the "
            "released magnitude and the time alone {:.2f}. In the first fifth of earthquakes of Mw 7.5 or "
            "more, the 90% interval holds {:.0%} of the outcomes. The chance given for Mw 8 averages {:.1%}, "
            "where {:.1%} came true."
        ).format(*figures)
    return (
        f"Limits: {skill} The estimates assume an earthquake of Mw 5.5 or more. This is a replay of an STF "
        "made afterwards; a real-time one would be later and noisier."
    )


def show(choice: Choice) -> None:
    """The topic Early warning."""
    by_moment = choice.of_catalog("early_warning_by_moment")
    periods = [name for name in (_UNSEEN, "before 2010") if name in by_moment["period"]] + ["all"]
    opening = st.container(gap="xsmall")
    period = st.segmented_control(
        "Earthquakes", periods, default=periods[0], required=True, key="period", bind="query-params"
    )
    by_moment = by_moment.filter(period=period)
    gains = choice.rows("FROM early_warning_gain WHERE catalog = $1").filter(period=period)
    with opening:
        conclude(conclusions.early_warning(gains))
        text.note(limits(choice.held))
    left, right = st.columns(2, gap="large")
    with titled(left, "Error by how much of the moment is out"):
        _errors(by_moment.filter(pl.col("released_share") != "all"))
    with titled(right, "Estimates in the first 20% of the duration"):
        rows = choice.rows(_EARLY)
        traces = [
            fits.cloud(rows.filter(estimator=name), "final_mw", "estimated_mw", name, _ESTIMATORS[name][0])
            for name in ("published", "calibrated")
        ]
        axes = charts.axis("Final magnitude"), charts.axis("Estimated magnitude")
        caption = (
            "Each early estimate against the outcome, for all years (after Danré et al. 2019, section 3.3)."
        )
        of_earthquakes("early", [*traces, fits.one_to_one(rows["final_mw"])], *axes, caption)
    bins = choice.of_catalog("early_warning_reliability").filter(period=period)
    gains = gains.filter(updates="all").sort("baseline")
    for place, mw in zip(st.columns(3, gap="large"), (7, 7.5, 8), strict=True):
        if len(rows := bins.filter(threshold_mw=mw)):
            with titled(place, f"The chance of Mw {mw} or more"):
                _reliability(f"reliability_{mw}", rows, gains.filter(threshold_mw=mw))
    columns = {
        "estimator": "Estimator",
        "n_updates": tables.number("Updates", "localized"),
        "bias_mw": tables.number("Bias", "%+.2f"),
        "sd_mw": tables.number("Standard deviation", "%.2f"),
        "rms_mw": tables.number("RMS error", "%.3f"),
        "coverage": tables.number("Inside the 90% interval", "%.3f"),
    }
    tables.show(by_moment.filter(released_share="all").sort("rms_mw"), columns)


def _errors(skill: pl.DataFrame) -> None:
    traces = []
    for name, (colour, dash) in _ESTIMATORS.items():
        rows = skill.filter(estimator=name).sort("released_share")
        traces.append(
            charts.line(rows["released_share"], rows["rms_mw"], name, colour, dash=dash, mode="lines+markers")
        )
    charts.draw(
        "skill",
        traces,
        charts.axis("Share of the final moment", categoryorder="category ascending"),
        charts.axis("RMS error in magnitude", rangemode="tozero", hoverformat=".3f"),
        caption="Each estimator's error. Dashed and dotted lines are baselines, which use no subevent.",
    )


def _reliability(key: str, bins: pl.DataFrame, gains: pl.DataFrame) -> None:
    traces = [fits.one_to_one(pl.Series([0.0, 1.0])) | {"showlegend": False}]
    for name in ("released_and_time", "calibrated"):
        rows, (colour, dash) = bins.filter(estimator=name), _ESTIMATORS[name]
        x, share = rows["mean_probability"], rows["passed_share"]
        traces.append(charts.line(x, share, name, colour, dash=dash, width=1.5, mode="lines+markers"))
    traces[-1]["error_y"] = charts.error_bars(
        share, rows["passed_share_low"], rows["passed_share_high"], colour
    )
    caption = "How often a stated chance came true, with 95% intervals; a true one lies on the diagonal."
    skills = [
        f"{skill:z.2f}{'' if low is None else f' ({low:z.2f} to {high:z.2f})'} over {baseline}"
        for baseline, skill, low, high in gains["baseline", "skill", "skill_low", "skill_high"].rows()
        if skill is not None
    ]
    if skills:
        passed = wording.counted(gains["n_passed"][0], "earthquake")
        caption += f" With {passed} that passed, the Brier skill is {', and '.join(skills)}."
    x_axis, y_axis = (
        charts.axis(title, range=[-0.02, 1.02]) for title in ("Chance given", "Share that passed")
    )
    charts.draw(key, traces, x_axis, y_axis, height=320, caption=caption)
