"""The Simulations page: an ensemble beside the observations, any one run, and new ones."""

import streamlit as st

import stfdb
from stfdb.transforms import DEFAULT_METHODS

from ... import charts
from ...charts import fits, tables, text
from ...runtime import cache
from ..findings.finding import figure
from . import rupture_charts, rupture_form, ruptures

_ENSEMBLE, _RUN, _NEW = _TABS = ("Ensemble", "One run", "New rupture")
_ENSEMBLES = "SELECT ensemble FROM ensembles WHERE n_runs > 0 ORDER BY n_runs DESC, ensemble"
_RUNS = "FROM simulations WHERE ensemble = ? ORDER BY is_contained DESC, n_subevents DESC, seed"
_SUBEVENTS = """
    SELECT simulation_id, main_moment_nm_per_m, moment_nm_per_m FROM simulation_subevents
    WHERE ensemble = ? AND method = ? AND is_contained ORDER BY simulation_id, subevent_index
"""
_KINDS = {"observed": charts.BLUE, "simulated": charts.ORANGE, "synthetic": charts.GREEN}


def show() -> None:
    held = cache.current()
    methods = held.methods if held else DEFAULT_METHODS
    ensembles = held.sql(_ENSEMBLES)["ensemble"].to_list() if held else []
    if st.session_state.pop("is_opening_run", False):
        st.session_state["part"] = _RUN  # which Streamlit allows only before the tabs are made
    header = st.container(horizontal=True, vertical_alignment="bottom")
    tabs = st.tabs(_TABS, key="part", bind="query-params")
    name, tab = next((name, tab) for name, tab in zip(_TABS, tabs, strict=True) if tab.open)
    with header:
        text.heading(
            "Simulations", "Antiplane ruptures on a slip-weakening fault. Moments are per metre of width."
        )
        ensemble = (
            st.selectbox(
                "Ensemble", ensembles, key="ensemble", bind="query-params", width=190, disabled=name == _NEW
            )
            if ensembles
            else ""
        )
        method = methods[st.selectbox("Method", methods, key="using", bind="query-params", width=190)]
    with tab:
        if name == _NEW:
            rupture_form.show(method)
        elif held is None or not ensembles:
            text.what_to_run(
                "The warehouse holds no rupture runs yet, though New rupture works without.",
                "make simulations",
            )
        elif name == _RUN:
            _one_run(held, ensemble, method)
        elif clicked := _ensemble(held, ensemble, method.name):
            st.query_params["run"], st.session_state["is_opening_run"] = clicked, True
            st.rerun()


def _ensemble(held: cache.Store, ensemble: str, method: str) -> str | None:
    """The ensemble's scaling and its runs. Return the id of the run that was clicked."""
    runs, rows = held.sql(_RUNS, ensemble), held.sql(_SUBEVENTS, ensemble, method)
    fit = held.sql("FROM simulation_scaling").filter(ensemble=ensemble, method=method)
    with st.container(horizontal=True, gap="large"):
        st.metric("Runs", f"{len(runs):,}", width="content")
        for row in fit.to_dicts():
            st.metric("Contained", text.number(row["contained_fraction"], ".0%"), width="content")
            st.metric(
                "Range of moment", text.number(row["moment_decades"], ".1f", "decades"), width="content"
            )
            st.metric("Mean subevents", text.number(row["mean_subevents"], ".1f"), width="content")
    left, right = st.columns(2, gap="large")
    with figure(left, "Subevent moment against the run's", "Contained runs. Click a point to open its run."):
        x = "main_moment_nm_per_m"
        traces = [
            fits.cloud(rows, x, "moment_nm_per_m", "Subevents", charts.ORANGE),
            fits.one_to_one(rows[x]),
        ]
        axes = (
            charts.axis("Moment of the run (N m/m)", log=True),
            charts.axis("Subevent moment (N m/m)", log=True),
        )
        clicked = charts.draw("run_scaling", traces + fits.power_law(fit, rows[x]), *axes, is_clickable=True)
    with figure(
        right,
        "Beside the observations",
        "95% intervals, from resampling earthquakes or runs. Open circles have too few for one.",
    ):
        slopes = held.sql("FROM scaling_comparison").filter(method=method).sort("population")
        groups = [
            (kind.capitalize(), colour, slopes.filter(population_kind=kind))
            for kind, colour in _KINDS.items()
        ]
        fits.slopes("comparison", groups, "population")
        if not held.catalogs:
            text.what_to_run("The warehouse holds no earthquakes to compare with.")
    columns = {
        "simulation_id": "Run (click to open)",
        "moment_nm_per_m": tables.number("Moment (N m/m)", "%.3g"),
        "rupture_length_km": tables.number("Length (km)", "%.1f"),
        "duration_s": tables.number("Duration (s)", "%.1f"),
        "stress_drop_mpa": tables.number("Stress drop (MPa)", "%.2f"),
        "n_subevents": tables.number("Gaussian subevents", "%d"),
        "is_contained": "Contained",
    }
    index = tables.clicked_row(runs, columns, "runs")
    return clicked or (None if index is None else str(runs["simulation_id"][index]))


def _one_run(held: cache.Store, ensemble: str, method: stfdb.Method) -> None:
    ids, wanted = held.sql(_RUNS, ensemble)["simulation_id"].to_list(), st.query_params.get("run")
    st.session_state["run"] = st.query_params["run"] = wanted if wanted and wanted in ids else ids[0]
    side, main = st.columns([4, 16], gap="medium")
    with side:
        chosen = st.selectbox(
            "Run", ids, key="run", on_change=lambda: st.query_params.update(run=st.session_state["run"])
        )
        text.note("Contained runs come first, those with the most subevents at the top.")
    with main:
        with st.spinner("Rupturing"):
            run, scenario = ruptures.stored(held, chosen)
        rupture_charts.show(run, scenario, method, "stored")
    with side:
        text.note(
            f"{scenario.preset} prestress, Dc = {scenario.dc_m:g} m, "
            f"{scenario.nodes:,} nodes on {scenario.domain_km:g} km."
        )
