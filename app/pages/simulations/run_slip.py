"""A 3-D run's slip, for the Earthquake page."""

import streamlit as st

from stfdb.transforms import wording

from ...charts import text
from ...runtime import cache, routes
from . import plane_charts, ruptures


def show(held: cache.Snapshot, stf_id: str) -> None:
    """The maps of the run that gave an STF. Nothing is drawn for any other STF."""
    for run in held.sql("FROM simulations WHERE stf_id = ?", stf_id).to_dicts():
        st.subheader("Slip")
        text.note(
            f"This STF is simulated. Its true stress drop is "
            f"{wording.quantity(run['stress_drop_mpa'], 'MPa')} "
            f"over {wording.quantity(run['rupture_area_km2'], 'km²')}, "
            f"and it radiated {wording.quantity(run['true_radiated_energy_j'], 'J')}."
        )
        if maps := ruptures.stored_maps(held, run["simulation_id"]):
            left, right = st.columns(2, gap="large")
            with left:
                plane_charts.slip(maps, "run_slip")
            with right:
                plane_charts.stress_change(maps, "run_stress")
        if st.button("Watch the rupture spread", icon=":material/play_arrow:"):
            routes.go("simulations", part="One run", ensemble=run["ensemble"], run=run["simulation_id"])
