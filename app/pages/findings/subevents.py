"""Findings on the size and number of subevents."""

import polars as pl
import streamlit as st

from ... import charts
from ...charts import fits
from .finding import Choice, figure, of_earthquakes

_SUBEVENTS = """
    SELECT stf_id, main_moment_nm, moment_nm, duration_s FROM all_subevents
    WHERE catalog = $1 AND method = $2 ORDER BY stf_id, subevent_index
"""
_BY_MECHANISM = """
    SELECT mechanism, bin_centre(mw, 0.25) AS bin_mw, avg(n_subevents) AS mean_subevents, count(*) AS n_stfs
    FROM subevent_counts WHERE catalog = $1 AND method = $2 GROUP BY ALL ORDER BY ALL
"""
_HISTOGRAM = """
    SELECT n_subevents, count(*) AS n_stfs FROM decompositions
    WHERE catalog = $1 AND method = $2 GROUP BY ALL ORDER BY ALL
"""


def scaling(choice: Choice) -> None:
    rows, medians = choice.rows(_SUBEVENTS), choice.of_method("subevent_medians")
    left, right = st.columns(2, gap="large")
    with figure(
        left,
        "Subevent moment against main moment",
        "Danré et al. 2019, Figure 3a. Intervals are 95%, from resampling whole earthquakes.",
    ):
        x = rows["main_moment_nm"]
        traces = [
            fits.cloud(rows, "main_moment_nm", "moment_nm", "Subevents"),
            fits.one_to_one(x),
            *fits.power_law(choice.of_method("moment_scaling"), x),
            charts.points(
                medians["median_main_moment_nm"],
                medians["median_moment_nm"],
                "Medians",
                charts.INK,
                marker={"size": 6, "symbol": "square"},
            ),
        ]
        axes = charts.axis("Main moment (N m)", log=True), charts.axis("Subevent moment (N m)", log=True)
        of_earthquakes("moment_scaling", traces, *axes, height=560)
    with figure(right, "The slope by method", "Danré et al. 2019, Figures S2 and S5, for this catalog."):
        methods = choice.of_catalog("moment_scaling").sort("method")
        fits.slopes("by_method", [("", charts.BLUE, methods)], "method", 245)
    with figure(right, "The slope by catalog", "Open circles have too few earthquakes for an interval."):
        catalogs = choice.store.sql("FROM moment_scaling").filter(method=choice.method).sort("catalog")
        fits.slopes("by_catalog", [("", charts.BLUE, catalogs)], "catalog", 245)


def durations(choice: Choice) -> None:
    rows, fitted = choice.rows(_SUBEVENTS), choice.of_method("duration_scaling")
    panels = (
        ("subevent_moment", "moment_nm", "Subevent moment", "A constant stress drop gives a slope of 1/3."),
        ("main_moment", "main_moment_nm", "Main moment", "After Danré et al., poster."),
    )
    for place, (predictor, x, title, caption) in zip(st.columns(2, gap="large"), panels, strict=True):
        with figure(place, f"Subevent duration against {title.lower()}", caption):
            line = fits.power_law(fitted.filter(predictor=predictor), rows[x])
            axes = charts.axis(f"{title} (N m)", log=True), charts.axis("Duration (s)", log=True)
            of_earthquakes(
                predictor, [fits.cloud(rows, x, "duration_s", "Subevents"), *line], *axes, height=480
            )


def counts(choice: Choice) -> None:
    mean = charts.axis("Mean number of subevents", rangemode="tozero", hoverformat=".2f")
    left, right = st.columns(2, gap="large")
    with figure(
        left,
        "Count against magnitude",
        "Danré et al. 2019, Figure 2a. A marker's size grows with its number of STFs.",
    ):
        rows = choice.rows(_BY_MECHANISM)
        traces = [
            _means(rows.filter(mechanism=name), "bin_mw", name, colour)
            for name, colour in charts.MECHANISMS.items()
        ]
        traces.append(_means(choice.of_method("counts_by_magnitude"), "bin_mw", "all", charts.INK))
        charts.draw("by_magnitude", traces, charts.axis("Magnitude"), mean)
    with figure(
        right, "How many subevents an STF has", "Liu et al. 2022, section 3.1, here with every decomposition."
    ):
        rows = choice.rows(_HISTOGRAM)
        trace = charts.bars(rows["n_subevents"], rows["n_stfs"], "", charts.BLUE)
        charts.draw("histogram", [trace], charts.axis("Subevents"), charts.axis("STFs"))
    others = (
        ("depth", "bin_depth_km", "Depth (km)", "Liu et al. 2022, Figure 5c."),
        (
            "faulting_type",
            "bin_faulting_type",
            "Normal (−1), strike-slip (0), reverse (1)",
            "Liu et al. 2022, Figure 5b.",
        ),
        ("dip", "bin_dip_deg", "Dip (°)", "Danré et al., preprint, Figure S5."),
    )
    for place, (name, column, title, source) in zip(st.columns(3, gap="large"), others, strict=True):
        with figure(place, f"Count against {name.replace('_', ' ')}", source):
            trace = _means(choice.of_method(f"counts_by_{name}"), column, "", charts.BLUE)
            charts.draw(f"by_{name}", [trace], charts.axis(title), mean, height=270)


def _means(rows: pl.DataFrame, x: str, name: str, colour: str) -> charts.Trace:
    rows = rows.drop_nulls(x).sort(x)
    marker = {
        "color": colour,
        "size": 3 + 3 * rows["n_stfs"].log10().to_numpy(),
        "opacity": 1,
        "line": {"width": 0},
    }
    hover: charts.Trace = {
        "text": rows["n_stfs"].to_list(),
        "hovertemplate": "%{y} at %{x}, from %{text} STFs<extra></extra>",
    }
    return charts.line(
        rows[x], rows["mean_subevents"], name, colour, width=1.5, mode="lines+markers", marker=marker, **hover
    )
