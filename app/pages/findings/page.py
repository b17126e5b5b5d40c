"""The Findings page: the papers' figures, drawn from this warehouse, beside their published numbers."""

from collections.abc import Callable

import polars as pl
import streamlit as st

from ...charts import fits, tables, text
from ...runtime import cache
from . import conclusions, sources, subevents, trust, two_pulse_panel, warning
from .finding import Choice, conclude

# Each tab's figures, and the topics of `published_results` that go with them.
_FIGURES: dict[str, tuple[Callable[[Choice], None], tuple[str, ...]]] = {
    "Scaling": (subevents.scaling, ("Moment scaling", "Kernels", "USGS")),
    "Durations": (subevents.durations, ()),
    "Counts": (subevents.counts, ("Gaussian counts", "Brune counts")),
    "Stress drop": (sources.stress_drops, ("Stress drops", "Rupture radii")),
    "Two-pulse earthquakes": (sources.two_pulses, ("Two pulses", "Examples")),
    "Settings": (sources.settings, ()),
    "Early warning": (warning.show, ("Early warning",)),
    "Trust": (trust.show, ()),
}
_MODEL, _ALL = "Two-pulse model", "Published results"
_MARKS = {"agrees": "✓ agrees", "differs": "≠ differs"}


def show() -> None:
    held, choice = cache.current(), None
    header = st.container(horizontal=True, vertical_alignment="bottom")
    notice = st.container()
    names = [*_FIGURES, _MODEL, _ALL]
    tabs = st.tabs(names, key="topic", bind="query-params")
    name, tab = next((name, tab) for name, tab in zip(names, tabs, strict=True) if tab.open)
    with header:
        text.heading(
            "Findings", "Danré et al. (2019), Liu et al. (2022) and beyond. Click a point to open it."
        )
        if held and held.catalogs:
            st.toggle("Every point", key=fits.EVERY_POINT, bind="query-params", disabled=name not in _FIGURES)
            catalog, method = (
                st.selectbox(
                    label, options, key=key, bind="query-params", width=190, disabled=name not in _FIGURES
                )
                for label, options, key in (
                    ("Catalog", held.catalogs, "of"),
                    ("Method", list(held.methods), "using"),
                )
            )
            choice = Choice(held, catalog, method)
    if choice and name in _FIGURES and choice.catalog in choice.unobserved:
        notice.info("These STFs are simulated or synthetic, so the findings are not about real earthquakes.")
    with tab:
        if name == _MODEL:
            two_pulse_panel.show(held)
            _claims(held, ("Theory",))
        elif name == _ALL and held:
            conclude(conclusions.published(held.sql("FROM published_results")["verdict"]))
            _claims(held, None)
        elif choice is None:
            text.what_to_run("The warehouse holds no earthquakes yet.")
        else:
            figures, topics = _FIGURES[name]
            figures(choice)
            _claims(held, topics)


def _claims(held: cache.Snapshot | None, topics: tuple[str, ...] | None) -> None:
    """The papers' numbers on some topics, or on all."""
    if held is None or topics == ():
        return
    rows = held.sql("FROM published_results")
    rows = rows if topics is None else rows.filter(pl.col("topic").is_in(topics))
    tally = ", ".join(
        f"{verdict}: {count}" for verdict, count in sorted(rows["verdict"].value_counts().rows())
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Published and measured", width="content")
        text.note(f"Each on the paper's own selection and method, whatever is chosen above ({tally}).")
        tables.download(rows, "Download CSV", "published_results")
    stated = [
        f"{'' if relation == '=' else relation} {_figure(value)}".strip()
        for relation, value in rows.select("relation", "published").rows()
    ]
    shown = rows.with_columns(
        published=pl.Series(stated, dtype=pl.String),
        measured=pl.Series([_figure(value) for value in rows["measured"]], dtype=pl.String),
        verdict=pl.col("verdict").replace(_MARKS),
    )
    columns = {
        "claim": st.column_config.TextColumn("Claim", width=430),
        "published": st.column_config.TextColumn("Published", alignment="right"),
        "measured": st.column_config.TextColumn("Measured", alignment="right"),
        "verdict": "Verdict",
        "source": "Source",
    }
    tables.show(shown, columns, max_rows=17)
    notes = rows.drop_nulls("note").group_by("verdict", "note", maintain_order=True).agg("claim")
    text.definitions(
        ("; ".join(claims), f"{verdict.capitalize()}{':' if verdict == 'needs data' else '.'} {note}")
        for verdict, note, claims in notes.sort("verdict", maintain_order=True).rows()
    )


def _figure(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"
