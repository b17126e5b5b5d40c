"""Which stored STF the Earthquake page shows: the address names it, and the search box writes the address."""

import streamlit as st

import stfdb
from stfdb.transforms import wording

from ...charts import tables, text
from ...runtime import cache, routes
from . import subject, upload

_MAX_LISTED = 20_000


def ask(held: cache.Snapshot, stf_id: str | None) -> None:
    """The search box, and arrows that step through the last selection from the STF that is shown."""
    st.text_input(
        "Find an earthquake",
        key="find",
        placeholder="Name, region, date or id",
        max_chars=200,
        type="search",
        label_visibility="collapsed",
        on_change=lambda: _open(st.session_state["find"].strip()),
    )
    order = list(st.session_state.get("selection", []))
    order = order if stf_id in order else _largest(held)
    position = order.index(stf_id) if stf_id and stf_id in order else -1
    for key, step, icon in (("previous", -1, "chevron_left"), ("next", 1, "chevron_right")):
        target = order[position + step] if 0 <= position + step < len(order) else None
        st.button(
            "",
            key=key,
            icon=f":material/{icon}:",
            help=f"The {key} earthquake of the catalog's selection",
            disabled=target is None,
            on_click=_open,
            args=(target,),
        )


def addressed(held: cache.Snapshot) -> subject.Subject | None:
    """The STF that the address stands for. If it stands for none or for several, show those that may fit."""
    # The last id is taken out first, so that one that has since been removed is not tried for ever.
    last = st.session_state.pop("last_stf", None)
    asked = st.query_params.get("stf") or last or _largest(held)[0]
    try:
        shown = subject.stored(held, asked)
    except stfdb.NotFoundError as error:
        _candidates(held, asked, error)
        return None
    st.session_state["last_stf"] = shown.stf.stf_id
    if st.query_params.get("stf") != shown.stf.stf_id:
        st.query_params["stf"] = shown.stf.stf_id
    return shown


def _open(words: str | None) -> None:
    if words:
        upload.close()
        st.query_params["stf"] = words
        st.session_state["find"] = ""


def _largest(held: cache.Snapshot) -> list[str]:
    """The earthquakes' preferred STFs from the largest down, or any STFs if there is no earthquake."""
    queries = (
        f"SELECT {column} FROM {view} ORDER BY mw DESC, 1 LIMIT {_MAX_LISTED}"
        for view, column in (("events", "preferred_stf_id"), ("stfs", "stf_id"))
    )
    return next(filter(None, (held.sql(query).to_series().to_list() for query in queries)))


def _candidates(held: cache.Snapshot, asked: str, error: stfdb.NotFoundError) -> None:
    found = held.find(asked).head(_MAX_LISTED)
    if found.is_empty():
        text.problem(str(error))
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        text.subheading(f"{wording.counted(len(held.find(asked)), 'earthquake')} may fit “{asked}”")
        routes.link("catalog", "Show on the map", {"region": asked})
    columns = {
        "title": "Earthquake",
        "mw": tables.magnitude(),
        "origin_date": tables.day(),
        "depth_km": tables.number("Depth (km)", "%.0f"),
        "preferred_stf_id": "STF",
    }
    rows = found.with_columns(title=text.titles(found))
    row = tables.clicked_row(rows, columns, f"candidates_{hash(asked)}", max_rows=16)
    text.note("The best matches come first, and among equal ones the largest. Click a row to open it.")
    if row is not None:
        st.session_state["selection"] = found["preferred_stf_id"]
        routes.go("earthquake", stf=found["preferred_stf_id"][row])
