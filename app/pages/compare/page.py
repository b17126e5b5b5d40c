"""The Compare page: its one or two selections, and its tabs."""

import streamlit as st

from ... import charts
from ...charts import text
from ...runtime import cache, routes
from ...selection import controls, listing
from ...selection.selected import select
from . import distributions, stacks
from .side import Side

_SIDES = (("A", "", charts.BLUE), ("B", "b_", charts.RED))  # name, prefix in the address, and colour
_EXAMPLES: dict[str, dict[str, str | list[str]]] = {
    "Interface against intraslab": {"setting": "interface", "b_setting": "intraslab"},
    "Strike-slip against reverse": {"mechanism": "strike-slip", "b_mechanism": "reverse"},
    "Shallow against deep": {"depth": ["0", "70"], "b_depth": ["300", "700"]},
}


def show() -> None:
    held = cache.current()
    if held is None or not held.catalogs:
        text.heading("Compare")
        text.what_to_run("The warehouse holds no earthquakes yet.")
        return
    with st.sidebar, routes.remembered(*controls.KEYS):
        sides, problems = _ask(held)
    with st.container(horizontal=True, vertical_alignment="center"):
        described = " against ".join(str(side.selection.filters) for side in sides)
        text.heading(" against ".join(side.selection.counted for side in sides), f"Selected: {described}.")
        with st.popover("Examples"):
            for label, address in _EXAMPLES.items():
                routes.link("compare", label, address | {"versus": "true"})
    for problem in problems:
        text.problem(problem)
    if any(side.selection.filters.settings for side in sides) and not held.has_settings:
        text.what_to_run("The tectonic settings are unknown without USGS's polygons.", "stfdb fetch regimes")
    for side in sides:
        if side.selection.rows.is_empty():
            st.info(f"Nothing passes the filters of selection {side.name}. {side.selection.filters.way_out}")
    if not (sides := [side for side in sides if len(side.selection.rows)]):
        return
    panels = {
        "Shapes": lambda: stacks.show(sides, "rate"),
        "Spectra": lambda: stacks.show(sides, "spectrum"),
        "Distributions": lambda: distributions.show(held, sides),
        "Earthquakes": lambda: _tables(sides),
    }
    routes.tabs(panels)


def _ask(held: cache.Snapshot) -> tuple[list[Side], list[str]]:
    """The selections that the sidebar describes, and what is wrong with the STFs picked by hand."""
    has_two = st.toggle("Against a second selection", key="versus", bind="query-params")
    places = st.tabs([f"Selection {name}" for name, _, _ in _SIDES]) if has_two else [st.container()]
    sides, problems = [], []
    for place, (name, prefix, colour) in zip(places, _SIDES, strict=False):
        with place:
            picked, unknown = controls.ask_picked(held, prefix)
            filters = controls.ask(held, prefix, picked=picked)
        sides.append(Side(name, colour, select(held, filters)))
        problems += unknown
    return sides, problems


def _tables(sides: list[Side]) -> None:
    for side in sides:
        text.note(f"{side.label}. Click a row to open it.")
        if len(side.selection.rows) > listing.MAX_SHOWN:
            text.note(f"The largest {listing.MAX_SHOWN:,} are shown.")
        listing.show(side.selection, f"table_{side.name}")
