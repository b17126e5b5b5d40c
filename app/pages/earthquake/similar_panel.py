"""The stored STFs that are nearest to this one in shape."""

from functools import lru_cache

import numpy as np
import polars as pl
import streamlit as st

from ... import charts
from ...charts import tables, text
from ...runtime import routes
from ...runtime.cache import Snapshot
from . import upload
from .subject import Subject

_COUNT = 10


def show(shown: Subject, held: Snapshot | None) -> None:
    if held is None or not held.catalogs:
        text.what_to_run("The warehouse holds no earthquakes to compare with.")
        return
    nearest = (
        _of_stored(held, shown.stf.stf_id)
        if shown.held
        else _with_shapes(held, held.db.similar(shown.stf, _COUNT))
    )
    if nearest.is_empty():
        st.info("The warehouse holds no other earthquake.")
        return
    own = shown.rows("SELECT shape FROM stf_shapes WHERE stf_id = $1")["shape"][0]
    x = (np.arange(len(own)) + 0.5) / len(own)
    traces = [
        charts.line(
            x, shape, "" if rank else f"The {len(nearest)} nearest", charts.faded(charts.BLUE, 0.5), width=1.2
        )
        | {"text": charts.plain(stf_id), "hoverinfo": "text"}
        for rank, (stf_id, shape) in enumerate(nearest.select("stf_id", "shape").rows())
    ]
    left, right = st.columns([2, 3], gap="medium")
    with left:
        axes = charts.axis("Time, from 1% to 99% of the moment"), charts.axis("Moment rate over its mean")
        caption = (
            "This STF over the stored ones that are nearest in shape, with size and duration scaled away."
        )
        charts.draw("similar", [*traces, charts.line(x, own, "This STF", width=2.5)], *axes, caption=caption)
    with right:
        columns = {
            "shape": tables.sparkline(),
            "shape_distance": tables.number("Distance", "%.2f"),
            "mw": tables.magnitude(),
            "title": "Earthquake",
            "stf_id": "STF",
        }
        rows = nearest.with_columns(tables.sparklines(pl.col("shape")), title=text.titles(nearest))
        row = tables.clicked_row(rows, columns, f"nearest_{shown.stf.stf_id}")
        picked = [shown.stf.stf_id] * bool(shown.held) + nearest["stf_id"].to_list()
        with st.container(horizontal=True, vertical_alignment="center"):
            text.note("Click a row to open it.")
            routes.link("compare", "Compare these", {"pick": picked})
    if row is not None:
        upload.close()
        routes.go("earthquake", stf=nearest["stf_id"][row])


@lru_cache(maxsize=64)
def _of_stored(held: Snapshot, stf_id: str) -> pl.DataFrame:
    return _with_shapes(held, held.db.similar(stf_id, _COUNT))


def _with_shapes(held: Snapshot, nearest: pl.DataFrame) -> pl.DataFrame:
    query = """
        SELECT stf_id, shape, name
        FROM stf_shapes JOIN stfs USING (stf_id) LEFT JOIN events USING (event_id)
        WHERE list_contains(?::VARCHAR[], stf_id)
    """
    return nearest.join(held.db.sql(query, [nearest["stf_id"].to_list()]), "stf_id", maintain_order="left")
