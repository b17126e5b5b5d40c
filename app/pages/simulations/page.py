"""The Simulations page: an ensemble beside the observations, any one run, and new ones."""

import polars as pl
import streamlit as st

import stfdb
from stfdb.transforms import DEFAULT_METHODS

from ...charts import text
from ...runtime import cache, routes
from . import ensemble, line_charts, plane_charts, rupture_form, ruptures

_ENSEMBLE, _RUN, _NEW = _TABS = ("Ensemble", "One run", "New rupture")
_ENSEMBLES = "SELECT ensemble FROM ensembles WHERE n_runs > 0 ORDER BY n_runs DESC, ensemble"
_RUNS = "FROM simulations WHERE ensemble = ? ORDER BY is_contained DESC, n_subevents DESC, seed"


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
            "Simulations",
            "Ruptures of a slip-weakening fault: a line, whose moment is per metre of width, or a plane.",
        )
        chosen = (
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
            _one_run(held, held.sql(_RUNS, chosen), method)
        elif clicked := ensemble.show(held, held.sql(_RUNS, chosen), method.name):
            st.query_params["run"], st.session_state["is_opening_run"] = clicked, True
            st.rerun()


def _one_run(held: cache.Snapshot, runs: pl.DataFrame, method: stfdb.Method) -> None:
    ids, wanted = runs["simulation_id"].to_list(), st.query_params.get("run")
    st.session_state["run"] = st.query_params["run"] = wanted if wanted and wanted in ids else ids[0]
    side, main = st.columns([4, 16], gap="medium")
    with side:
        chosen = st.selectbox(
            "Run", ids, key="run", on_change=lambda: st.query_params.update(run=st.session_state["run"])
        )
        facts = runs.row(ids.index(chosen), named=True)
        scenario = ruptures.scenario_of(held, chosen)
        text.note("Contained runs come first, those with the most subevents at the top.")
        grid = " by ".join(f"{count:,}" for count in scenario.shape[::-1])
        text.note(
            f"{facts['preset']} prestress, Dc = {scenario.dc_m:g} m, "
            f"{grid} nodes on {scenario.domain_km:g} km."
        )
        if facts["stf_id"] and st.button("Open its STF", icon=":material/show_chart:"):
            routes.go("earthquake", stf=facts["stf_id"])
    with main:
        if facts["n_dimensions"] == 3:
            stf = held.db.stf(facts["stf_id"]) if facts["stf_id"] else None
            plane_charts.show(facts, stf, ruptures.stored_maps(held, chosen), method, "stored")
        else:
            with st.spinner("Rupturing"):
                run = ruptures.stored_line(held, chosen)
            line_charts.show(run, scenario, method, "stored")
