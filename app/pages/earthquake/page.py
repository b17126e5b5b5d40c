"""The Earthquake page: everything about one STF."""

from collections.abc import Callable
from functools import lru_cache

import streamlit as st

from stfdb.transforms import DEFAULT_METHODS

from ...charts import beachball, text
from ...runtime import cache
from . import (
    similar_panel,
    source_panel,
    spectrum_panel,
    subevent_panel,
    subject,
    tuning,
    upload,
    warning_panel,
)

_MAX_LISTED = 20_000
_TABS = ("Subevents", "Spectrum and stress drop", "Early warning", "Source", "Similar earthquakes")


def show() -> None:
    held = cache.current()
    methods = held.methods if held else DEFAULT_METHODS
    labels = _labels(held) if held else {}
    stf_id = st.query_params.get("stf") or st.session_state.get("last_stf") or next(iter(labels), None)

    title, tools = st.columns([11, 9], vertical_alignment="center")
    with tools, st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
        if labels:
            _picker(labels, stf_id)
        with st.popover("Your file", icon=":material/upload:"):
            uploads, problems = upload.ask(methods)
    for problem in problems:
        text.problem(problem)

    if uploads:
        st.query_params.pop("stf", None)
        names = [each.stf.stf_id for each in uploads]
        index = 0
        if len(uploads) > 1:
            index = st.selectbox("STF in your file", range(len(names)), format_func=names.__getitem__)
        shown = uploads[index]
    elif held and held.catalogs and stf_id:
        st.session_state.pop("last_stf", None)  # so that an id that is not found is not tried again
        shown = subject.stored(held, stf_id)
        st.session_state["last_stf"] = stf_id
        if st.query_params.get("stf") != stf_id:
            st.query_params["stf"] = stf_id
    else:
        with title:
            text.heading("Earthquake", "A file of your own needs no warehouse: choose “Your file”.")
        text.what_to_run("The warehouse holds no earthquakes yet.")
        return
    with title:
        _title(shown)

    chart, controls = st.columns([15, 5], gap="medium")
    with controls:
        method = tuning.ask(methods)
    with chart:
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            subevent_panel.headline(shown, method)
            with_others = st.toggle(
                "Other catalogs", True, key="others", bind="query-params", disabled=not shown.others
            )
        subevent_panel.chart(shown, method, with_others=with_others)
    panels: tuple[Callable[[], None], ...] = (
        lambda: subevent_panel.table(shown, method),
        lambda: spectrum_panel.show(shown, method),
        lambda: warning_panel.show(shown),
        lambda: source_panel.show(shown),
        lambda: similar_panel.show(shown, held),
    )
    for tab, panel in zip(st.tabs(_TABS, key="tab", bind="query-params"), panels, strict=True):
        if tab.open:
            with tab:
                panel()


@lru_cache(maxsize=1)
def _labels(held: cache.Snapshot) -> dict[str, str]:
    """The largest earthquakes' preferred STFs, in words to search by."""
    observed = "SELECT preferred_stf_id, mw, region, origin_date FROM events"
    for query in (observed, "SELECT stf_id, mw, region, origin_date FROM stfs"):
        if rows := held.sql(f"{query} ORDER BY 2 DESC, 1 LIMIT {_MAX_LISTED}").rows():
            break
    return {i: f"{mw:.1f} {text.place(region)} {day or ''} · {i}" for i, mw, region, day in rows}


def _picker(labels: dict[str, str], stf_id: str | None) -> None:
    """Search for an earthquake, or step through those that the Catalog page last showed."""

    def open_stf(chosen: str | None) -> None:
        if chosen:
            upload.close()
            st.query_params["stf"] = chosen
            st.session_state["find"] = None

    st.selectbox(
        "Find an earthquake",
        labels,
        None,
        labels.__getitem__,
        key="find",
        placeholder="Find by region, date or id",
        filter_mode="contains",
        label_visibility="collapsed",
        on_change=lambda: open_stf(st.session_state["find"]),
    )
    order = list(st.session_state.get("selection", []))
    order = order if stf_id in order else list(labels)
    position = order.index(stf_id) if stf_id in order else -1
    for key, step, icon in (("previous", -1, "chevron_left"), ("next", 1, "chevron_right")):
        target = order[position + step] if 0 <= position + step < len(order) else None
        st.button(
            "",
            key=key,
            icon=f":material/{icon}:",
            help=f"The {key} earthquake of the catalog's selection",
            disabled=target is None,
            on_click=open_stf,
            args=(target,),
        )


def _title(shown: subject.Subject) -> None:
    facts = shown.facts
    when = facts["origin_time"]
    details = [
        f"{when:%Y-%m-%d %H:%M:%S} UTC" if when else facts["origin_date"],
        None if facts["depth_km"] is None else f"{facts['depth_km']:.0f} km deep",
        facts["mechanism"],
        shown.stf.stf_id if shown.held else "your file, not stored",
    ]
    plane = [facts[name] for name in ("strike_deg", "dip_deg", "rake_deg")]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if None not in plane:
            st.image(beachball.svg(*plane), width=52)
        text.heading(
            f"Mw {facts['mw']:.1f} {text.place(facts['region']) or shown.stf.name}",
            " · ".join(str(detail) for detail in details if detail),
        )
