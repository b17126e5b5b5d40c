"""The sidebar's controls for one selection. Their keys, after a prefix, are the address's parameters."""

import math
from datetime import date
from functools import lru_cache
from typing import Any

import streamlit as st

import stfdb

from .. import charts
from ..runtime.cache import Snapshot
from .area import Area
from .filters import Filters, Range

KEYS = ("region", "catalog", "mw", "depth", "subevents", "mechanism", "setting", "area", "since", "until")
MAX_PICKED = 100
_FIRST_DAY, _LAST_DAY = date(1900, 1, 1), date(2100, 1, 1)


def ask(held: Snapshot, prefix: str = "", *, picked: tuple[str, ...] = ()) -> Filters:
    """Show the filters, and return what they say. While some STFs are `picked`, they are switched off."""
    cleared: dict[str, object] = {}

    def bound(key: str, default: object) -> dict[str, Any]:
        cleared[prefix + key] = default
        return {"key": prefix + key, "bind": "query-params", "disabled": bool(picked)}

    def span(label: str, key: str, low: float, high: float, step: float, format: str) -> Range:
        """A slider whose ends, when left alone, exclude nothing: not even an unknown value."""
        start, end = st.slider(label, low, high, (low, high), step, format, **bound(key, (low, high)))
        return None if start <= low else start, None if end >= high else end

    def day(label: str, key: str) -> date | None:
        return st.date_input(label, None, _FIRST_DAY, _LAST_DAY, format="YYYY-MM-DD", **bound(key, None))

    least, most = held.sql("SELECT least(min(mw), 5), greatest(max(mw), 10) FROM stfs").row(0)
    with st.container(gap="xsmall"):
        search = st.text_input(
            "Name, date, region or id",
            placeholder="Tohoku, or Chile 2010",
            max_chars=200,
            type="search",
            **bound("region", ""),
        )
        catalogs = st.multiselect(
            "Catalog", held.catalogs, placeholder="All, each earthquake once", **bound("catalog", [])
        )
        mw = span("Magnitude", "mw", float(math.floor(least)), float(math.ceil(most)), 0.1, "%.1f")
        depth_km = span("Depth (km)", "depth", 0, 700, 5, "%d")
        n_subevents = span("Subevents", "subevents", 0, 25, 1, "%d")
        mechanisms = st.pills(
            "Mechanism", list(charts.MECHANISMS), selection_mode="multi", **bound("mechanism", [])
        )
        settings = st.multiselect(
            "Tectonic setting", list(charts.SETTINGS), placeholder="Any", **bound("setting", [])
        )
        corners = st.text_input(
            "Area",
            placeholder="Drag on the map",
            help="Latitude and longitude of a box's west and east corners, such as `-40 170, -10 -170`, "
            "or of three or more corners of an outline. The Catalog page's map fills it in.",
            max_chars=2000,
            type="search",
            icon=":material/select:",
            **bound("area", ""),
        )
        since, until = day("From", "since"), day("To", "until")
    st.button(
        "Clear filters",
        key=f"{prefix}clear",
        on_click=lambda: st.session_state.update(cleared),
        disabled=all(st.session_state[key] == default for key, default in cleared.items()),
        icon=":material/filter_alt_off:",
    )
    if picked:
        return Filters(picked=picked)
    return Filters(
        search=search.strip(),
        catalogs=tuple(catalogs),
        mw=mw,
        depth_km=depth_km,
        n_subevents=n_subevents,
        mechanisms=tuple(mechanisms),
        settings=tuple(settings),
        area=Area.parse(corners) if corners.strip() else None,
        since=since,
        until=until,
    )


def ask_picked(held: Snapshot, prefix: str = "") -> tuple[tuple[str, ...], list[str]]:
    """Show a list to pick STFs by hand. Return their ids, and a message for each entry that fits none."""
    named = _named(held)
    entries = st.multiselect(
        "Picked by hand",
        named,
        key=f"{prefix}pick",
        placeholder="Names or ids",
        help="Choose a well-known earthquake, or type any id or name. Picked STFs replace the filters.",
        accept_new_options=True,
        max_selections=MAX_PICKED,
        select_all=False,
        bind="query-params",
    )
    ids, problems = [], []
    for entry in entries:
        try:
            ids.append(named.get(entry) or held.resolve(entry))
        except stfdb.NotFoundError as error:
            problems.append(str(error))
    return tuple(dict.fromkeys(ids)), problems


def address() -> dict[str, list[str]]:
    """The filters in the present address, for a link to another page."""
    return {key: st.query_params.get_all(key) for key in KEYS if key in st.query_params}


@lru_cache(maxsize=1)
def _named(held: Snapshot) -> dict[str, str]:
    """The ids of the largest earthquakes that have a name, by that name and their date."""
    query = """
        SELECT concat_ws(' ', name, origin_date), preferred_stf_id FROM events
        WHERE name IS NOT NULL ORDER BY mw DESC LIMIT 500
    """
    return dict(held.sql(query).iter_rows())
