"""Findings on how far subevents hold: their stability, known truth and the null test."""

from collections.abc import Mapping

import polars as pl
import streamlit as st

from ... import charts
from ...charts import fits, tables, text
from . import conclusions, null_test
from .finding import Choice, conclude, titled
from .null_test import Trial

_SUPPORT = """
    SELECT greatest(ceil(support * 10), 1) / 10 - 0.05 AS middle, count(*) AS n_subevents
    FROM subevents WHERE catalog = $1 AND support IS NOT NULL GROUP BY ALL ORDER BY ALL
"""
_ASKED = "has_asked_for_null_test"
_SUPPORT_AXIS = charts.axis("Support", range=[0, 1])


def show(choice: Choice) -> None:
    """The topic Trust."""
    conclude(conclusions.stability(choice.of_catalog("stability_summary")))
    left, right = st.columns(2, gap="large")
    with titled(left, "Stability of the Gaussian subevents"):
        rows = choice.rows(_SUPPORT)
        trace = charts.bars(rows["middle"], rows["n_subevents"], "", charts.BLUE, width=0.09)
        caption = (
            "Subevents by their support: the share of slightly perturbed decompositions that find them again."
        )
        charts.draw("support", [trace], _SUPPORT_AXIS, charts.axis("Subevents"), height=300, caption=caption)
    with titled(right, "The null test"):
        trials = _trials(choice)
        if trials:
            _slopes(choice, trials)
    if trials:
        _known_truth(choice, *next(iter(trials.items())))
    columns = {
        "catalog": "Catalog",
        "n_subevents": tables.number("Subevents", "localized"),
        "mean_support": tables.share("Mean support"),
        "supported_share": tables.share("Share with support over 0.9"),
        "mean_count_support": tables.share("Trials that give the same count"),
    }
    tables.show(choice.held.sql("FROM stability_summary").sort("catalog"), columns)


def _trials(choice: Choice) -> dict[str, Trial]:
    """The warehouse's own synthetic catalog if it has one, and the trials that this visitor has asked for."""
    trials = {"stored synthetic": Trial.read(choice.held.sql)} if "synthetic" in choice.held.catalogs else {}
    if st.session_state.get(_ASKED):
        with st.spinner("Decomposing synthetic STFs"):
            return trials | null_test.run(null_test.N_STFS)
    text.note(
        "Would the methods find a slope below 1 even if earthquakes were self-similar? The test decomposes "
        f"{null_test.N_STFS} such STFs of known subevents, with and without band-limited noise. It "
        "stores nothing."
    )
    st.button("Run the null test", on_click=st.session_state.update, args=({_ASKED: True},), type="primary")
    return trials


def _slopes(choice: Choice, trials: Mapping[str, Trial]) -> None:
    observed = choice.of_catalog("moment_scaling").filter(pl.col("catalog") != "synthetic").sort("method")
    own = {name: trial.slopes.filter(method=choice.method) for name, trial in trials.items()}
    conclude(conclusions.null_test(own, observed.filter(method=choice.method)))
    colours = charts.GREEN, charts.ORANGE, charts.PURPLE
    groups = [
        (name, colour, trial.slopes) for (name, trial), colour in zip(trials.items(), colours, strict=False)
    ]
    caption = "The slope that each method reports on synthetic STFs and on this catalog, with 95% intervals."
    fits.slopes("null_test", [*groups, (choice.catalog, charts.BLUE, observed)], "method", 320, caption)


def _known_truth(choice: Choice, kind: str, trial: Trial) -> None:
    left, right = st.columns(2, gap="large")
    share = charts.axis("Share", range=[0, 1.03])
    middle = ((pl.col("bin_low") + pl.col("bin_high")) / 2).alias("middle")
    with titled(left, "Are supported subevents true?"):
        rows = trial.by_support.with_columns(middle)
        trace = charts.bars(rows["middle"], rows["precision"], "", charts.GREEN, width=0.09)
        caption = f"The share of Gaussian subevents that are true, by their support, on {kind} STFs."
        charts.draw("true_by_support", [trace], _SUPPORT_AXIS, share, height=320, caption=caption)
    with titled(right, "Recovery of the true subevents"):
        rows = (
            trial.recovery.filter(method=choice.method, split="stf_overlap")
            .with_columns(middle)
            .sort("middle")
        )
        traces = [
            charts.line(rows["middle"], rows[name], name.capitalize(), colour, mode="lines+markers")
            for name, colour in (("precision", charts.BLUE), ("recall", charts.ORANGE))
        ]
        caption = (
            "This method's precision and recall, by how much of an STF's moment lies in overlapping pulses."
        )
        charts.draw("recovery", traces, charts.axis("Overlap"), share, height=320, caption=caption)
    columns = {
        "method": "Method",
        "precision": tables.share("Precision", "Share of the found subevents that are true"),
        "recall": tables.share("Recall", "Share of the true subevents that are found"),
        "log_moment_bias": tables.number("Bias of log10 moment", "%+.3f"),
        "log_moment_rms": tables.number("RMS error of log10 moment", "%.3f"),
    }
    tables.show(trial.recovery.filter(split="all").sort("method"), columns)
