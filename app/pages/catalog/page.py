"""The Catalog page: a map and a table of the earthquakes that pass the filters."""

import streamlit as st

from stfdb.transforms import wording

from ...charts import tables, text
from ...runtime import cache, routes
from ...selection import controls, download, listing
from ...selection.selected import Selection, select
from . import epicentres

_MAX_LINKED_CHARACTERS = 20_000  # of a query; browsers and servers refuse much longer addresses


def show() -> None:
    held = cache.current()
    if held is None or not held.catalogs:
        text.heading("Catalog")
        text.what_to_run("The warehouse holds no earthquakes yet.")
        routes.link("earthquake", "Meanwhile, look at a file of your own")
        return
    with st.sidebar, routes.remembered(*controls.KEYS):
        filters = controls.ask(held)
    selection = select(held, filters)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        text.heading(selection.counted, _subtitle(selection))
        routes.link("compare", "Compare these", controls.address())
        colour = epicentres.ask_colour()
    if (colour == "Setting" or filters.settings) and not held.has_settings:
        text.what_to_run("The tectonic settings are unknown without USGS's polygons.", "stfdb fetch regimes")
    if selection.rows.is_empty():
        st.info(f"Nothing passes these filters. {filters.way_out}", icon=":material/filter_alt:")
    epicentres.show(selection, colour)
    if len(selection.rows):
        _table(selection)
    _take_away(selection)


def _subtitle(selection: Selection) -> str:
    words = f"Selected: {selection.filters}."
    if len(selection.rows) > listing.MAX_SHOWN:
        words += f" The largest {listing.MAX_SHOWN:,} are shown, and the CSV has all."
    return words


def _table(selection: Selection) -> None:
    ticked = listing.show(selection, "table")
    if 0 < len(ticked) <= controls.MAX_PICKED:
        routes.link("compare", f"Compare the {wording.counted(len(ticked), 'ticked STF')}", {"pick": ticked})
    else:
        text.note(f"Click a row to open it, or tick up to {controls.MAX_PICKED} rows to compare them.")


def _take_away(selection: Selection) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.subheader("Take this selection with you", width="content")
        tables.download(selection.rows, "Download CSV", "catalog")
        download.button(selection)
        if is_short := len(selection.query) <= _MAX_LINKED_CHARACTERS:
            routes.sql_link(selection.query)
    python, sql = st.tabs(["Python", "SQL"])
    python.code(download.python(selection), "python", wrap_lines=True)
    if is_short:
        sql.code(selection.query, "sql", wrap_lines=True)
    else:
        sql.info("The search finds too many earthquakes to list in SQL. The Python gets the same rows.")
