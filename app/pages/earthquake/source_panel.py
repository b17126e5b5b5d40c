"""Where an earthquake was and how it slipped: the place, the focal mechanism and the slip model."""

import polars as pl
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import beachball, tables, text, world
from ...runtime import routes
from ..simulations import run_slip
from . import slip_map
from .subject import Subject

_ANGLES = ("strike", "dip", "rake")


def show(shown: Subject) -> None:
    if shown.held and (runs := run_slip.runs_of(shown.held, shown.stf.stf_id)):
        run_slip.show(shown.held, runs[0])
        return
    _slip(shown)
    facts = shown.facts
    where, how, whence = st.columns([7, 6, 7], gap="large")
    with where:
        st.subheader("Place")
        if facts["latitude"] is None or facts["longitude"] is None:
            text.note("The file gives no place.")
        else:
            longitude, latitude = facts["longitude"], facts["latitude"]
            marker = {"symbol": "star", "size": 17}
            star = charts.points(world.eastings([longitude]), [latitude], "", charts.RED, marker=marker)
            caption = f"The epicentre, at latitude {latitude:.2f}° and longitude {longitude:.2f}°."
            traces = [star | {"hoverinfo": "skip"}]
            world.draw("place", traces, height=240, caption=caption, around=(latitude, longitude))
    with how:
        st.subheader("Focal mechanism")
        planes = [[facts[f"{angle}{plane}_deg"] for angle in _ANGLES] for plane in ("", "2")]
        if None in planes[0]:
            text.note("The file gives no mechanism.")
        else:
            with st.container(horizontal_alignment="center"):
                st.image(beachball.svg(*planes[0]), width=130)
            columns = {angle: tables.number(f"{angle.capitalize()} (°)", "%.0f") for angle in _ANGLES}
            tables.show(pl.DataFrame(planes, _ANGLES, orient="row"), columns)
            text.note("Lower hemisphere; compression is coloured.")
    with whence:
        st.subheader("Record")
        read = f", read as {facts['format']} from {facts['source_file']}" if facts["source_file"] else ""
        text.note(f"{wording.counted(facts['n_samples'], 'sample')}{read}.")
        text.note(shown.stf.account.summary)
        if facts["flags"]:
            text.note(f"Flags: {', '.join(facts['flags'])}")
        if shown.others:
            others = pl.DataFrame({"stf_id": list(shown.others)})
            row = tables.clicked_row(
                others, {"stf_id": "Open another STF of this earthquake"}, f"others_{facts['stf_id']}"
            )
            if row is not None:
                routes.go("earthquake", stf=others["stf_id"][row])


def _slip(shown: Subject) -> None:
    """The STF's own slip model, or else that of another STF of the same earthquake."""
    models = {shown.stf.stf_id: shown.rows("FROM subfaults WHERE stf_id = $1")} if shown.stf.subfaults else {}
    if shown.held and not models:
        held = set(shown.held.sql("SELECT DISTINCT stf_id FROM subfaults")["stf_id"])
        for stf_id in sorted(held & set(shown.others))[:1]:
            models[stf_id] = shown.held.sql("FROM subfaults WHERE stf_id = $1", stf_id)
    for stf_id, subfaults in models.items():
        st.subheader("Slip")
        text.note(f"The finite-fault model {stf_id}, with {wording.counted(len(subfaults), 'subfault')}.")
        slip_map.show(subfaults.sort("subfault_index"))
