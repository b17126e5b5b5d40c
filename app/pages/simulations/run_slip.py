"""A 3-D run's slip, for the Earthquake page."""

from typing import Any

import streamlit as st

from stfdb.transforms import wording

from ...charts import text
from ...runtime import cache, routes
from . import plane_charts, ruptures


def runs_of(held: cache.Snapshot, stf_id: str) -> list[dict[str, Any]]:
    """The row of `simulations` that gave an STF, if it is simulated."""
    return held.sql("FROM simulations WHERE stf_id = ?", stf_id).to_dicts()


def show(held: cache.Snapshot, run: dict[str, Any]) -> None:
    """A run's true values and its maps, which stand in for an earthquake's place and mechanism."""
    text.note(
        f"This STF is simulated. Its true stress drop is {wording.quantity(run['stress_drop_mpa'], 'MPa')} "
        f"over {wording.quantity(run['rupture_area_km2'], 'km²')}, "
        f"and it radiated {wording.quantity(run['true_radiated_energy_j'], 'J')}."
    )
    if run["flags"]:
        text.caution(f"The run is flagged {' and '.join(run['flags'])}, so do not trust these values.")
    if maps := ruptures.stored_maps(held, run["simulation_id"]):
        left, right = st.columns(2, gap="large")
        with left:
            plane_charts.slip(maps, "run_slip")
        with right:
            plane_charts.stress_change(maps, "run_stress")
    if st.button("Watch the rupture spread", icon=":material/play_arrow:"):
        routes.go("simulations", part="One run", ensemble=run["ensemble"], run=run["simulation_id"])
