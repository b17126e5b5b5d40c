"""Findings on how far results hold: early-warning skill, stability, known truth and the null test."""

import polars as pl
import streamlit as st

from ... import charts
from ...charts import fits, tables, text
from .finding import Choice, figure, of_earthquakes

_PERIODS = ("all", "before 2010", "2010 to 2017", "after 2017")
_ESTIMATORS = {
    "calibrated": (charts.BLUE, "solid"),
    "published": (charts.ORANGE, "solid"),
    "released": (charts.GREY, "dash"),
    "released_plus_constant": (charts.GREEN, "dash"),
    "mean": (charts.PURPLE, "dot"),
}
_EARLY = """
    SELECT stf_id, estimator, final_mw, estimated_mw FROM magnitude_estimates
    WHERE catalog = $1 AND duration_fraction < 0.2 ORDER BY stf_id, update_index
"""
_SUPPORT = """
    SELECT greatest(ceil(support * 10), 1) / 10 - 0.05 AS middle, count(*) AS n_subevents
    FROM subevents WHERE catalog = $1 AND support IS NOT NULL GROUP BY ALL ORDER BY ALL
"""


def early_warning(choice: Choice) -> None:
    skill = choice.of_catalog("early_warning_skill")
    left, right = st.columns(2, gap="large")
    period = st.segmented_control(
        "Earthquakes of", _PERIODS, default="all", required=True, key="period", bind="query-params"
    )
    skill = skill.filter(period=period)
    with figure(
        left,
        "Error as the rupture goes on",
        "Dashed and dotted lines are baselines. Calibrated estimates are out of sample.",
    ):
        traces = []
        for name, (colour, dash) in _ESTIMATORS.items():
            rows = skill.filter(pl.col("stage") != "all", estimator=name).sort("stage")
            traces.append(
                charts.line(rows["stage"], rows["rms_mw"], name, colour, dash=dash, mode="lines+markers")
            )
        y = charts.axis("RMS error in magnitude", rangemode="tozero", hoverformat=".3f")
        charts.draw(
            "skill", traces, charts.axis("Share of the duration", categoryorder="category ascending"), y
        )
    with figure(
        right,
        "Estimates in the first 20% of the duration",
        "After Danré et al. 2019, section 3.3. Earthquakes of every period.",
    ):
        rows = choice.rows(_EARLY)
        traces = [
            fits.cloud(rows.filter(estimator=name), "final_mw", "estimated_mw", name, _ESTIMATORS[name][0])
            for name in ("published", "calibrated")
        ]
        axes = charts.axis("Final magnitude"), charts.axis("Estimated magnitude")
        of_earthquakes("early", [*traces, fits.one_to_one(rows["final_mw"])], *axes)
    columns = {
        "estimator": "Estimator",
        "n_updates": tables.number("Updates", "localized"),
        "bias_mw": tables.number("Bias", "%+.2f"),
        "sd_mw": tables.number("Standard deviation", "%.2f"),
        "rms_mw": tables.number("RMS error", "%.2f"),
        "coverage": tables.number("Inside the 90% interval", "%.3f"),
    }
    tables.show(skill.filter(stage="all").sort("rms_mw"), columns)


def trust(choice: Choice) -> None:
    has_truth = "synthetic" in choice.store.catalogs
    support = charts.axis("Support", range=[0, 1])
    left, right = st.columns(2, gap="large")
    with figure(
        left,
        "Stability of the Gaussian subevents",
        "Support is the share of slightly perturbed decompositions that find a subevent again.",
    ):
        rows = choice.rows(_SUPPORT)
        trace = charts.bars(rows["middle"], rows["n_subevents"], "", charts.BLUE, width=0.09)
        charts.draw("support", [trace], support, charts.axis("Subevents"), height=300)
    if not has_truth:
        with right:
            st.subheader("Known truth and the null test")
            text.what_to_run(
                "These need STFs whose true subevents are known.", "stfdb synthesize --events 2000"
            )
    else:
        with figure(right, "Are supported subevents true?", "On synthetic STFs, whose subevents are known."):
            rows = choice.store.sql("FROM truth_by_support")
            middle = (rows["bin_low"] + rows["bin_high"]) / 2
            trace = charts.bars(middle, rows["precision"], "", charts.GREEN, width=0.09)
            charts.draw(
                "true_by_support",
                [trace],
                support,
                charts.axis("Share that is true", range=[0, 1]),
                height=300,
            )
        _known_truth(choice)
    columns = {
        "catalog": "Catalog",
        "n_subevents": tables.number("Subevents", "localized"),
        "mean_support": tables.share("Mean support"),
        "supported_share": tables.share("Share with support over 0.9"),
        "mean_count_support": tables.share("Trials that give the same count"),
    }
    tables.show(choice.store.sql("FROM stability_summary").sort("catalog"), columns)


def _known_truth(choice: Choice) -> None:
    null, recovery = (
        choice.store.sql("FROM null_test").sort("method"),
        choice.store.sql("FROM truth_recovery"),
    )
    left, right = st.columns(2, gap="large")
    with figure(
        left,
        "The null test",
        "The slope that a method reports on synthetic STFs, beside their true slope and this catalog's.",
    ):
        true = null.select(
            "method", slope="true_slope", slope_low="true_slope_low", slope_high="true_slope_high"
        )
        groups = [("Synthetic, true", charts.GREY, true), ("Synthetic, found", charts.GREEN, null)]
        if choice.catalog != "synthetic":
            groups.append((choice.catalog, charts.BLUE, choice.of_catalog("moment_scaling")))
        fits.slopes("null_test", groups, "method", 320)
    with figure(
        right,
        "Recovery of the true subevents",
        "For this method, by how much of an STF's moment lies in overlapping pulses.",
    ):
        rows = recovery.filter(method=choice.method, split="stf_overlap").sort("bin_low")
        middle = (rows["bin_low"] + rows["bin_high"]) / 2
        traces = [
            charts.line(middle, rows[name], name.capitalize(), colour, mode="lines+markers")
            for name, colour in (("precision", charts.BLUE), ("recall", charts.ORANGE))
        ]
        charts.draw(
            "recovery", traces, charts.axis("Overlap"), charts.axis("Share", range=[0, 1.03]), height=320
        )
    columns = {
        "method": "Method",
        "precision": tables.share("Precision", "Share of the found subevents that are true"),
        "recall": tables.share("Recall", "Share of the true subevents that are found"),
        "log_moment_bias": tables.number("Bias of log10 moment", "%+.3f"),
        "log_moment_rms": tables.number("RMS error of log10 moment", "%.3f"),
    }
    tables.show(recovery.filter(split="all").sort("method"), columns)
