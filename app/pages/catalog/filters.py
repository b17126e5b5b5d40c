"""The catalog's filters, and the query that they stand for."""

import math
from dataclasses import dataclass
from datetime import date

import streamlit as st

from ... import charts
from ...runtime.cache import Snapshot, literal

Range = tuple[float | None, float | None]
KEYS = ("region", "catalog", "mw", "depth", "subevents", "mechanism", "since", "until")
_OPEN: Range = (None, None)
_FIRST_DAY, _LAST_DAY = date(1900, 1, 1), date(2100, 1, 1)


@dataclass(frozen=True)
class Filters:
    """What an STF must satisfy. An end of a range that is None is open."""

    catalogs: tuple[str, ...] = ()  # none: each earthquake once, by its preferred STF
    region: str = ""
    mw: Range = _OPEN
    depth_km: Range = _OPEN
    n_subevents: Range = _OPEN
    mechanisms: tuple[str, ...] = ()
    since: date | None = None
    until: date | None = None

    def query(self) -> str:
        """The SQL, written to be read and edited."""
        conditions = [
            f"catalog IN ({', '.join(map(literal, self.catalogs))})"
            if self.catalogs
            else "stf_id IN (SELECT preferred_stf_id FROM events)"
        ]
        for column in ("mw", "depth_km", "n_subevents"):
            low, high = getattr(self, column)
            conditions += [
                f"{column} {op} {end:g}" for op, end in ((">=", low), ("<=", high)) if end is not None
            ]
        days = ((">=", self.since), ("<=", self.until))
        conditions += [f"origin_date {op} DATE '{day}'" for op, day in days if day]
        if self.mechanisms:
            conditions.append(f"mechanism IN ({', '.join(map(literal, self.mechanisms))})")
        if words := self.region.strip():
            conditions.append(f"contains(lower(concat_ws(' ', region, stf_id)), lower({literal(words)}))")
        return (
            "SELECT stf_id, origin_date, region, mw, depth_km, mechanism, duration_s, n_subevents,\n"
            "    latitude, longitude\nFROM stfs\nWHERE "
            + "\n    AND ".join(conditions)
            + "\nORDER BY mw DESC, stf_id"
        )


def ask(held: Snapshot) -> Filters:
    """Show the filters, which the address bar holds, and return what they say."""
    low, high = held.sql("SELECT min(mw), max(mw) FROM stfs").row(0)
    region = st.text_input(
        "Region or id",
        key="region",
        placeholder="such as Chile",
        max_chars=200,
        icon=":material/search:",
        bind="query-params",
    )
    catalogs = st.multiselect(
        "Catalog",
        held.catalogs,
        key="catalog",
        placeholder="All, each earthquake once",
        bind="query-params",
    )
    mw = _range(
        "Magnitude", "mw", float(min(math.floor(low), 5)), float(max(math.ceil(high), 10)), 0.1, "%.1f"
    )
    depth_km = _range("Depth (km)", "depth", 0, 700, 5, "%d")
    n_subevents = _range("Subevents", "subevents", 0, 25, 1, "%d")
    mechanisms = st.pills(
        "Mechanism",
        list(charts.MECHANISMS),
        selection_mode="multi",
        key="mechanism",
        bind="query-params",
    )
    since, until = (
        st.date_input(
            label,
            None,
            _FIRST_DAY,
            _LAST_DAY,
            key=key,
            format="YYYY-MM-DD",
            bind="query-params",
        )
        for label, key in (("From", "since"), ("To", "until"))
    )
    chosen = Filters(tuple(catalogs), region, mw, depth_km, n_subevents, tuple(mechanisms), since, until)
    st.button(
        "Clear filters", on_click=_clear, disabled=chosen == Filters(), icon=":material/filter_alt_off:"
    )
    return chosen


def _range(label: str, key: str, low: float, high: float, step: float, format: str) -> Range:
    """A slider whose ends, when left alone, exclude nothing: not even an unknown value."""
    st.session_state.setdefault("whole_ranges", {})[key] = (low, high)
    start, end = st.slider(label, low, high, (low, high), step, format, key=key, bind="query-params")
    return None if start <= low else start, None if end >= high else end


def _clear() -> None:
    empty: dict[str, object] = {"region": "", "catalog": [], "mechanism": [], "since": None, "until": None}
    st.session_state.update(empty | st.session_state["whole_ranges"])
