"""Findings on the size and number of subevents."""

import polars as pl
import streamlit as st

from ... import charts
from ...charts import fits
from . import conclusions
from .finding import Choice, conclude, of_earthquakes, say_left_out, titled

_SUBEVENTS = """
    SELECT stf_id, main_moment_nm, moment_nm, duration_s FROM measured_subevents()
    WHERE catalog = $1 AND method = $2 AND moment_nm IS NOT NULL ORDER BY stf_id, subevent_index
"""
_BY_MECHANISM = """
    SELECT mechanism, bin_centre(mw, 0.25) AS bin_mw, avg(n_subevents) AS mean_subevents, count(*) AS n_stfs
    FROM subevent_counts WHERE catalog = $1 AND method = $2 GROUP BY ALL ORDER BY ALL
"""
_HISTOGRAM = """
    SELECT n_subevents, count(*) AS n_stfs FROM decompositions
    WHERE catalog = $1 AND method = $2 AND is_in_range IS NOT FALSE GROUP BY ALL ORDER BY ALL
"""
_INTERVALS = "Intervals are 95%, from resampling whole earthquakes"


def scaling(choice: Choice) -> None:
    """How subevent moment grows with the earthquake's."""
    rows, medians = choice.rows(_SUBEVENTS), choice.of_method("subevent_medians")
    conclude(conclusions.scaling(choice.of_method("moment_scaling")))
    say_left_out(choice)
    left, right = st.columns(2, gap="large")
    with titled(left, "Subevent moment against main moment"):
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
        caption = f"Each subevent, with the least-squares line (Danré et al. 2019, Figure 3a). {_INTERVALS}."
        of_earthquakes("moment_scaling", traces, *axes, caption, height=560)
    with titled(right, "The slope by method"):
        methods = choice.of_catalog("moment_scaling").sort("method")
        caption = "That line's slope in this catalog, by each method (Danré et al. 2019, Figures S2 and S5)."
        fits.slopes("by_method", [("", charts.BLUE, methods)], "method", 245, caption)
    with titled(right, "The slope by catalog"):
        catalogs = choice.held.sql("FROM moment_scaling").filter(method=choice.method).sort("catalog")
        caption = (
            "This method's slope in each catalog. Open circles have too few earthquakes for an interval."
        )
        is_unobserved = catalogs["catalog"].is_in(choice.unobserved)
        groups = [
            ("Observed" if is_unobserved.any() else "", charts.BLUE, catalogs.filter(~is_unobserved)),
            ("Simulated or synthetic", charts.ORANGE, catalogs.filter(is_unobserved)),
        ]
        fits.slopes("by_catalog", groups, "catalog", 245, caption)


def durations(choice: Choice) -> None:
    """How subevent duration grows with moment."""
    rows, fitted = choice.rows(_SUBEVENTS), choice.of_method("duration_scaling")
    conclude(conclusions.durations(fitted))
    say_left_out(choice)
    panels = (
        ("subevent_moment", "moment_nm", "Subevent moment", "its own moment"),
        ("main_moment", "main_moment_nm", "Main moment", "its earthquake's moment (Danré et al., poster)"),
    )
    for place, (predictor, x, title, against) in zip(st.columns(2, gap="large"), panels, strict=True):
        with titled(place, f"Subevent duration against {title.lower()}"):
            line = fits.power_law(fitted.filter(predictor=predictor), rows[x])
            axes = charts.axis(f"{title} (N m)", log=True), charts.axis("Duration (s)", log=True)
            traces = [fits.cloud(rows, x, "duration_s", "Subevents"), *line]
            caption = f"Each subevent's width at 10% of its peak, against {against}. {_INTERVALS}."
            of_earthquakes(predictor, traces, *axes, caption, height=480)


def counts(choice: Choice) -> None:
    """What the number of subevents depends on."""
    conclude(conclusions.counts(choice.of_method("count_scaling")))
    say_left_out(choice, has_sizes=False)
    mean = charts.axis("Mean number of subevents", rangemode="tozero", hoverformat=".2f")
    left, right = st.columns(2, gap="large")
    with titled(left, "Count against magnitude"):
        rows = choice.rows(_BY_MECHANISM)
        traces = [
            _means(rows.filter(mechanism=name), "bin_mw", name, colour)
            for name, colour in charts.MECHANISMS.items()
        ]
        traces.append(_means(choice.of_method("counts_by_magnitude"), "bin_mw", "all", charts.INK))
        caption = (
            "The mean count in bins of magnitude, by mechanism (after Danré et al. 2019, Figure 2a). A "
            "marker's size grows with its number of STFs."
        )
        charts.draw("by_magnitude", traces, charts.axis("Magnitude"), mean, caption=caption)
    with titled(right, "How many subevents an STF has"):
        rows = choice.rows(_HISTOGRAM)
        trace = charts.bars(rows["n_subevents"], rows["n_stfs"], "", charts.BLUE)
        caption = "The number of STFs with each count, including those with no subevent or a poor fit."
        charts.draw("histogram", [trace], charts.axis("Subevents"), charts.axis("STFs"), caption=caption)
    others = (
        ("depth", "bin_depth_km", "Depth (km)", "Liu et al. 2022, Figure 5c"),
        (
            "faulting_type",
            "bin_faulting_type",
            "Normal (−1), strike-slip (0), reverse (1)",
            "Liu et al. 2022, Figure 5b",
        ),
        ("dip", "bin_dip_deg", "Dip (°)", "Danré et al., preprint, Figure S5"),
    )
    for place, (name, column, title, source) in zip(st.columns(3, gap="large"), others, strict=True):
        words = name.replace("_", " ")
        with titled(place, f"Count against {words}"):
            trace = _means(choice.of_method(f"counts_by_{name}"), column, "", charts.BLUE)
            caption = f"The mean count in bins of {words} ({source})."
            charts.draw(f"by_{name}", [trace], charts.axis(title), mean, height=270, caption=caption)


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
