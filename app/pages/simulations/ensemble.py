"""An ensemble: how its subevents scale beside the observations, its runs, and in 3-D its estimates."""

import polars as pl
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import fits, tables, text
from ...runtime import cache
from . import summary

_KINDS = {"observed": charts.BLUE, "simulated": charts.ORANGE, "synthetic": charts.GREEN}
_LINE_SUBEVENTS = """
    SELECT simulation_id, main_moment_nm_per_m AS main, moment_nm_per_m AS own FROM simulation_subevents
    WHERE ensemble = ? AND method = ? AND is_contained AND NOT is_at_bound
    ORDER BY simulation_id, subevent_index
"""
_PLANE_SUBEVENTS = """
    SELECT stf_id, main_moment_nm AS main, moment_nm AS own FROM all_subevents
    WHERE catalog = ? AND method = ? AND is_in_range AND NOT is_at_bound ORDER BY stf_id, subevent_index
"""
_ESTIMATES = (
    "FROM simulation_estimates WHERE ensemble = ? AND len(flags) = 0 ORDER BY convention, simulation_id"
)


def show(held: cache.Snapshot, runs: pl.DataFrame, method: str) -> str | None:
    """The charts and the table of an ensemble's rows of `simulations`. Returns the run that was clicked."""
    name, is_plane = runs["ensemble"][0], runs["n_dimensions"][0] == 3
    if is_plane:
        fit = held.sql("FROM moment_scaling").filter(catalog=name, method=method)
        sizes = {
            "mw": tables.number("Mw", "%.2f"),
            "rupture_area_km2": tables.number("Area (km²)", "%.0f"),
        }
    else:
        fit = held.sql("FROM simulation_scaling").filter(ensemble=name, method=method)
        sizes = {
            "moment_nm_per_m": tables.number("Moment (N m/m)", "%.3g"),
            "rupture_length_km": tables.number("Length (km)", "%.1f"),
        }
    slopes = held.sql("FROM scaling_comparison").filter(method=method).sort("population")
    figures = {"Runs": f"{len(runs):,}", "Contained": f"{runs['is_contained'].sum() / len(runs):.0%}"}
    for row in slopes.filter(population=name, population_kind="simulated").to_dicts():
        figures["Range of moment"] = wording.quantity(row["moment_decades"], "decades")
        figures["Mean subevents"] = wording.quantity(row["mean_subevents"])
    summary.show(figures)

    left, right = st.columns(2, gap="large")
    with left:
        subevents = held.sql(_PLANE_SUBEVENTS if is_plane else _LINE_SUBEVENTS, name, method)
        clicks = [_scaling(subevents, fit, is_plane)]
    with right:
        st.subheader("Beside the observations")
        groups = [
            (kind.capitalize(), colour, slopes.filter(population_kind=kind))
            for kind, colour in _KINDS.items()
        ]
        caption = "95% intervals, from resampling earthquakes or runs. Open circles have too few for one."
        fits.slopes("comparison", groups, "population", caption=caption)
        if "observed" not in slopes["population_kind"]:
            text.what_to_run("The warehouse holds no earthquakes to compare with.")
    if is_plane and len(estimates := held.sql(_ESTIMATES, name)):
        clicks += _estimates(estimates)
    columns = {
        "simulation_id": "Run (click to open)",
        **sizes,
        "duration_s": tables.number("Duration (s)", "%.1f"),
        "stress_drop_mpa": tables.number("Stress drop (MPa)", "%.2f"),
        "n_subevents": tables.number("Gaussian subevents", "%d"),
        "is_contained": "Contained",
    }
    if (index := tables.clicked_row(runs, columns, "runs")) is not None:
        clicks.append(runs["simulation_id"][index])
    return next(filter(None, clicks), None)


def _scaling(subevents: pl.DataFrame, fit: pl.DataFrame, is_plane: bool) -> str | None:
    st.subheader("Subevent moment against the run's")
    unit, main = "N m" if is_plane else "N m/m", subevents["main"]
    cloud = fits.cloud(subevents, "main", "own", "Subevents", charts.ORANGE)
    return charts.draw(
        "run_scaling",
        [cloud, fits.one_to_one(main), *fits.power_law(fit, main)],
        charts.axis(f"Moment of the run ({unit})", log=True),
        charts.axis(f"Subevent moment ({unit})", log=True),
        caption=f"{'All' if is_plane else 'Contained'} runs. Click a point to open its run.",
        is_clickable=True,
    )


def _estimates(rows: pl.DataFrame) -> list[str | None]:
    """What the STFs suggest, over the truth."""
    conventions = rows.filter(pl.col("convention") != "half_maximum").partition_by("convention")
    stress_drops = [
        fits.cloud(
            group,
            "mw",
            "stress_drop_bias",
            group["convention"][0],
            charts.COLOURS[index % len(charts.COLOURS)],
        )
        for index, group in enumerate(conventions)
    ]
    energies = [fits.cloud(conventions[0], "mw", "energy_bias", "", charts.ORANGE)]
    panels = {
        "stress_drop_bias": (
            "Stress drop",
            stress_drops,
            "Each convention's value over the true, slip-weighted one; half_maximum equals duration.",
        ),
        "energy_bias": (
            "Radiated energy",
            energies,
            "The STF's point-source energy over all that the run radiated.",
        ),
    }
    truth = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1}
    clicks = []
    for place, (key, (title, traces, caption)) in zip(
        st.columns(2, gap="large"), panels.items(), strict=True
    ):
        with place:
            st.subheader(f"{title}: estimate over truth")
            clicked = charts.draw(
                key,
                traces,
                charts.axis("Mw"),
                charts.axis("Estimate / truth", log=True),
                caption=f"{caption} Flagged runs are left out.",
                is_clickable=True,
                shapes=[truth | {"line": {"color": charts.GREY, "width": 1, "dash": "dash"}}],
            )
            clicks.append(clicked)
    return clicks
