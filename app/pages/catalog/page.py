"""The Catalog page: a map and a table of the earthquakes that pass the filters."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np
import polars as pl
import streamlit as st

from ... import charts
from ...charts import tables, text, world
from ...runtime import cache, routes
from . import filters

MAX_SHOWN = 20_000
# By what the map is coloured: the column, and the name of each class by its lowest value.
_SCALES: dict[str, tuple[str, dict[float, str]]] = {
    "Depth": (
        "depth_km",
        {-math.inf: "under 20 km", 20: "20 to 40", 40: "40 to 70", 70: "70 to 300", 300: "from 300"},
    ),
    "Subevents": ("n_subevents", {0: "0 or 1", 2: "2", 3: "3 or 4", 5: "5 to 8", 9: "9 or more"}),
}


def show() -> None:
    held = cache.current()
    if held is None or not held.catalogs:
        text.heading("Catalog")
        text.what_to_run("The warehouse holds no earthquakes yet.")
        st.page_link(
            routes.page("earthquake"), label="Meanwhile, look at a file of your own", icon=":material/upload:"
        )
        return
    with st.sidebar, routes.remembered(*filters.KEYS):
        chosen = filters.ask(held)
    query = chosen.query()
    found = held.sql(query)
    shown = _for_display(held, query)
    st.session_state["selection"] = shown["stf_id"]

    with st.container(horizontal=True, vertical_alignment="center"):
        hint = "Click one on the map or in the table. Drag on the map to zoom; double-click to zoom out."
        if len(found) > len(shown):
            hint = f"The largest {len(shown):,} are shown; the download has all. {hint}"
        text.heading(text.counted(len(found), "STF" if chosen.catalogs else "earthquake"), hint)
        colour = st.segmented_control(
            "Colour",
            [*_SCALES, "Mechanism"],
            default="Depth",
            required=True,
            key="colour",
            bind="query-params",
            label_visibility="collapsed",
        )
    if found.is_empty():
        st.info("Nothing passes these filters. Widen or clear them.", icon=":material/filter_alt:")
    elif stf_id := _map(shown, colour or "Depth") or _table(shown):
        routes.go("earthquake", stf=stf_id)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.subheader("The query behind these filters", width="content")
        routes.sql_link(query)
        tables.download(found, "Download CSV", "catalog")
    st.code(query, "sql")


@lru_cache(maxsize=16)
def _for_display(held: cache.Snapshot, query: str) -> pl.DataFrame:
    shown = held.sql(query).head(MAX_SHOWN).join(_shapes(held), "stf_id", "left", maintain_order="left")
    places = pl.Series([text.place(region) for region in shown["region"]], dtype=pl.String)
    hover = [
        f"<b>Mw {mw:.1f} {charts.plain(place)}</b><br>{day or ''} {text.number(depth_km, '.0f', 'km deep')}"
        f"<br>{charts.plain(stf_id)}"
        for place, (stf_id, mw, day, depth_km) in zip(
            places, shown.select("stf_id", "mw", "origin_date", "depth_km").rows(), strict=True
        )
    ]
    return shown.with_columns(region=places, hover=pl.Series(hover, dtype=pl.String))


@lru_cache(maxsize=1)
def _shapes(held: cache.Snapshot) -> pl.DataFrame:
    batches = held.db.sql_batches("SELECT stf_id, shape FROM stf_shapes")
    return pl.concat(batch.with_columns(tables.sparklines(pl.col("shape"))) for batch in batches)


def _map(shown: pl.DataFrame, colour: str) -> str | None:
    placed = shown.drop_nulls(["latitude", "longitude"])
    if placed.is_empty():
        return None
    if colour in _SCALES:
        column, names = _SCALES[colour]
        spans = pairwise([*names, math.inf])
        classes = [pl.col(column).is_between(low, high, closed="left") for low, high in spans]
        groups = list(zip(classes, names.values(), charts.SEQUENTIAL, strict=True))
    else:
        column = "mechanism"
        groups = [(pl.col(column) == name, name, ink) for name, ink in charts.MECHANISMS.items()]
    groups.append((pl.col(column).is_null(), "unknown", charts.GREY))
    boost = 3 if len(placed) < 200 else 0
    traces = [_markers(placed.filter(is_in), name, ink, boost) for is_in, name, ink in groups]
    return world.draw("map", [trace for trace in traces if len(trace["x"])], height=440, is_clickable=True)


def _markers(rows: pl.DataFrame, name: str, colour: str, boost: int) -> charts.Trace:
    size = np.clip(4 * 1.65 ** (rows["mw"].to_numpy() - 6), 4, 24) + boost
    return charts.points(
        world.eastings(rows["longitude"]).astype(np.float32),
        rows["latitude"].cast(pl.Float32),
        name,
        colour,
        marker={"size": size.astype(np.float32), "opacity": 0.75, "line": {"width": 0}},
        customdata=rows["stf_id"].to_numpy(),
        hovertext=rows["hover"].to_numpy(),
        hoverinfo="text",
    )


def _table(shown: pl.DataFrame) -> str | None:
    columns = {
        "shape": tables.sparkline(),
        "mw": tables.number("Mw", "%.2f"),
        "region": "Region",
        "origin_date": st.column_config.DateColumn("Date", format="YYYY-MM-DD"),
        "depth_km": tables.number("Depth (km)", "%.0f"),
        "mechanism": "Mechanism",
        "duration_s": tables.number("Duration (s)", "%.1f"),
        "n_subevents": tables.number("Subevents", "%d", "By the published Gaussian method"),
        "stf_id": "STF",
    }
    row = tables.clicked_row(shown, columns, "table")
    return None if row is None else str(shown["stf_id"][row])
