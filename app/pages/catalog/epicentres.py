"""The Catalog page's map: a click opens an earthquake, and a box or a lasso selects an area."""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np
import polars as pl
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import world
from ...runtime import routes
from ...selection import listing
from ...selection.area import Area
from ...selection.selected import Selection

_Class = tuple[pl.Expr, str, str]  # who is in it, its name and its colour


def _steps(column: str, names: dict[float, str]) -> tuple[str, list[_Class]]:
    """Classes of a number, each named by its lowest value."""
    spans = [pl.col(column).is_between(*ends, closed="left") for ends in pairwise([*names, math.inf])]
    return column, list(zip(spans, names.values(), charts.SEQUENTIAL, strict=True))


def _kinds(column: str, colours: dict[str, str]) -> tuple[str, list[_Class]]:
    return column, [(pl.col(column) == kind, kind.replace("_", " "), ink) for kind, ink in colours.items()]


_COLOURINGS = {
    "Depth": _steps(
        "depth_km",
        {-math.inf: "under 20 km", 20: "20 to 40", 40: "40 to 70", 70: "70 to 300", 300: "from 300"},
    ),
    "Subevents": _steps("n_subevents", {0: "0 or 1", 2: "2", 3: "3 or 4", 5: "5 to 8", 9: "9 or more"}),
    "Mechanism": _kinds("mechanism", charts.MECHANISMS),
    "Setting": _kinds("setting", charts.SETTINGS),
}


def ask_colour() -> str:
    """What the map is coloured by."""
    return st.segmented_control(
        "Colour",
        list(_COLOURINGS),
        default="Depth",
        required=True,
        key="colour",
        bind="query-params",
        label_visibility="collapsed",
    )


def show(selection: Selection, colour: str) -> None:
    """The map. It stays while an area is selected, even an empty one, so that another can be drawn."""
    area, traces = selection.filters.area, _markers(selection, colour)
    if not traces and not area:
        return
    caption = (
        f"Epicentres, sized by magnitude and coloured by {colour.lower()}. Click one to open it. "
        "Drag a box to select an area; the lasso and the zoom are at the top right."
    )
    if unplaced := len(listing.shown(selection)) - sum(len(trace["x"]) for trace in traces):
        caption += f" Not on the map, for want of a place: {unplaced:,}."
    if area:
        st.button(
            "Back to the whole world",
            on_click=lambda: st.session_state.update(area=""),
            icon=":material/zoom_out_map:",
            type="tertiary",
        )
    stf_id = world.draw(
        "map",
        traces,
        height=420,
        caption=caption,
        outline=area.outline if area else (),
        is_clickable=True,
        on_outline=_select_area,
    )
    if stf_id:
        routes.go("earthquake", stf=stf_id)


def _select_area(east: Sequence[float], north: Sequence[float]) -> None:
    st.session_state["area"] = str(Area.drawn(east, north))


@lru_cache(maxsize=8)
def _markers(selection: Selection, colour: str) -> list[charts.Trace]:
    placed = listing.shown(selection).drop_nulls(["latitude", "longitude"])
    hover = [
        f"<b>{wording.magnitude(mw)} {charts.plain(title)}</b><br>{wording.when(day)}, "
        f"{wording.quantity(depth_km, 'km deep')}<br>{charts.plain(stf_id)}"
        for stf_id, title, mw, day, depth_km in placed.select(
            "stf_id", "title", "mw", "origin_date", "depth_km"
        ).rows()
    ]
    size = (4 * 1.65 ** (pl.col("mw").fill_null(0) - 6)).clip(4, 24) + (3 if len(placed) < 200 else 0)
    placed = placed.with_columns(hover=pl.Series(hover, dtype=pl.String), size=size.cast(pl.Float32))
    column, classes = _COLOURINGS[colour]
    return [
        charts.points(
            world.eastings(rows["longitude"]).astype(np.float32),
            rows["latitude"].cast(pl.Float32),
            name,
            ink,
            marker={"size": rows["size"].to_numpy(), "opacity": 0.75, "line": {"width": 0}},
            customdata=rows["stf_id"].to_numpy(),
            hovertext=rows["hover"].to_numpy(),
            hoverinfo="text",
        )
        for is_in, name, ink in [*classes, (pl.col(column).is_null(), "unknown", charts.GREY)]
        if len(rows := placed.filter(is_in))
    ]
