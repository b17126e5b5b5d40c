"""A table of STFs, each with its shape. A click on a row opens its earthquake."""

from functools import lru_cache

import polars as pl
import streamlit as st

from ..charts import tables, text
from ..runtime import routes
from ..runtime.cache import Snapshot
from .selected import Selection

MAX_SHOWN = 20_000
_COLUMNS = {
    "shape": tables.sparkline(),
    "mw": tables.magnitude(),
    "title": st.column_config.TextColumn("Earthquake", width=210),
    "origin_date": tables.day(),
    "depth_km": tables.number("Depth (km)", "%.0f"),
    "mechanism": "Mechanism",
    "setting": "Setting",
    "duration_s": tables.number("Duration (s)", "%.3g"),
    "n_subevents": tables.number("Subevents", "%d", "By the published Gaussian method"),
    "stf_id": "STF",
}


@lru_cache(maxsize=16)
def shown(selection: Selection) -> pl.DataFrame:
    """The rows that a page can hold, with a `title` and a `shape` for each."""
    rows = selection.rows.head(MAX_SHOWN).join(
        _shapes(selection.held), "stf_id", "left", maintain_order="left"
    )
    return rows.with_columns(pl.col("setting").str.replace("_", " "), title=text.titles(rows))


def show(selection: Selection, key: str) -> list[str]:
    """Show the table, and return the ids of the rows that are ticked."""
    rows = shown(selection)
    st.session_state["selection"] = rows["stf_id"]  # for the arrows of the Earthquake page
    columns = {name: column for name, column in _COLUMNS.items() if rows[name].is_not_null().any()}
    clicked, ticked = tables.clicked_or_ticked(rows, columns, key)
    if clicked is not None:
        routes.go("earthquake", stf=rows["stf_id"][clicked])
    return rows["stf_id"].gather(ticked).to_list()


@lru_cache(maxsize=1)
def _shapes(held: Snapshot) -> pl.DataFrame:
    batches = held.db.sql_batches("SELECT stf_id, shape FROM stf_shapes")
    return pl.concat(batch.with_columns(tables.sparklines(pl.col("shape"))) for batch in batches)
