"""The form that runs a new rupture. Its controls bound the work, and the address bar holds them."""

from dataclasses import fields
from typing import Any

import streamlit as st

import stfdb
from stfdb.solver import PLANE_PRESETS, PRESETS, PlaneRupture, Scenario, SolverError, coarse_grid_message

from ...charts import text
from . import line_charts, plane_charts, ruptures

_GRIDS = (1024, 2048, 4096, ruptures.MAX_NODES)
# For each preset its own sliders: the label, the ends and the step.
_OF_PRESET = {
    "self_affine": {"spectral_exponent": ("Spectral exponent γ", 0.0, 3.0, 0.1)},
    "asperities": {
        "asperity_stress_mpa": ("Stress of the asperities (MPa)", 2.0, 17.0, 0.5),
        "asperity_fraction": ("Their share of the fault", 0.01, 0.3, 0.01),
    },
    "self_affine_3d": {
        "mean_stress": ("Mean stress (strength drops)", 0.0, 0.6, 0.05),
        "stress_deviation": ("Its standard deviation", 0.0, 0.8, 0.05),
    },
}


def show(method: stfdb.Method) -> None:
    side, main = st.columns([4, 16], gap="medium")
    with side:
        preset = st.selectbox(
            "Prestress", PRESETS + PLANE_PRESETS, key="preset", bind="query-params", on_change=_reset
        )
        base = Scenario.of(preset)
        with st.form("rupture", border=False):
            seed = st.number_input("Seed", 0, 2**31 - 1, 0, key="seed", bind="query-params")
            sliders = {"dc_m": ("Slip-weakening distance (m)", 0.2, 2.0, 0.05)} | _OF_PRESET.get(preset, {})
            changes: dict[str, Any] = {
                name: st.slider(
                    label, low, high, getattr(base, name), step, "%g", key=name, bind="query-params"
                )
                for name, (label, low, high, step) in sliders.items()
            }
            if preset in PRESETS:  # a plane keeps its preset's grid, which takes a few seconds
                usual = _GRIDS.index(base.nodes)
                changes["nodes"] = st.selectbox("Nodes", _GRIDS, usual, key="nodes", bind="query-params")
            healing = st.checkbox("Heals on stopping", base.healing, key="healing", bind="query-params")
            st.form_submit_button("Run", type="primary", icon=":material/play_arrow:")
    with main:
        try:
            scenario = Scenario.of(preset, healing=healing, **changes)
            with st.spinner("Rupturing"):
                run = ruptures.live(scenario, seed)
        except SolverError as error:
            text.problem(str(error))
            return
        if message := coarse_grid_message(scenario):
            text.problem(message)
        if isinstance(run, PlaneRupture):
            maps = plane_charts.Maps.of_run(run)
            stf = stfdb.Stf(run.time_s, run.moment_rate_nm_s) if maps else None
            facts = vars(run) | {"mw": run.mw, "true_radiated_energy_j": run.radiated_energy_j}
            plane_charts.show(facts, stf, maps, method, "live")
        else:
            line_charts.show(run, scenario, method, "live")
        text.note("Nothing is stored. This command stores the same run:")
        st.code(command(scenario, seed), "bash")


def command(scenario: Scenario, seed: int) -> str:
    """The command line that runs a scenario of the form."""
    base, words = Scenario.of(scenario.preset), [f"stfdb simulate {scenario.preset} --seed {seed}"]
    for name in (field.name for field in fields(scenario)):
        if (value := getattr(scenario, name)) != getattr(base, name):
            option = name.replace("_", "-")
            words.append(
                f"--{'' if value else 'no-'}{option}" if name == "healing" else f"--{option} {value:g}"
            )
    return " ".join(words)


def _reset() -> None:
    base = Scenario.of(st.session_state["preset"])
    st.session_state["dc_m"], st.session_state["healing"] = base.dc_m, base.healing
