"""The Earthquake page: everything about one STF."""

import streamlit as st

from stfdb.transforms import DEFAULT_METHODS, wording

from ...charts import beachball, text
from ...runtime import cache, routes
from . import (
    energy_panel,
    search,
    similar_panel,
    source_panel,
    spectrum_panel,
    subevent_panel,
    tuning,
    upload,
    warning_panel,
)
from .subject import Subject


def show() -> None:
    held = cache.current()
    has_stfs = held is not None and bool(held.catalogs)
    title, tools = st.columns([12, 8], vertical_alignment="center")
    with tools, st.container(horizontal=True, horizontal_alignment="right", gap="xsmall"):
        finder = st.container(horizontal=True, gap="xsmall")
        with st.popover("Your file", icon=":material/upload:"):
            uploaded = upload.ask(held.methods if held else DEFAULT_METHODS)
    if uploaded:
        st.query_params.pop("stf", None)
        shown = upload.choose(uploaded)
    else:
        shown = search.addressed(held) if held and has_stfs else None
    if held and has_stfs:
        with finder:
            search.ask(held, shown.stf.stf_id if shown else None)
    with title:
        if shown:
            _title(shown)
        else:
            text.heading(
                "Earthquake", "For a file of your own, which needs no warehouse, choose “Your file”."
            )
    if shown:
        _account(shown)
        _body(shown, held)
    elif not has_stfs and not uploaded:
        text.what_to_run("The warehouse holds no earthquakes yet.")


def _title(shown: Subject) -> None:
    facts = shown.facts
    day = facts["origin_time"] or facts["origin_date"]
    details = [
        facts["name"] and text.place(facts["region"]),
        day and wording.when(day),
        None if facts["depth_km"] is None else wording.quantity(facts["depth_km"], "km deep"),
        facts["mechanism"],
        facts["setting"] and facts["setting"].replace("_", " "),
        shown.stf.stf_id if shown.held else "your file, not stored",
    ]
    name = (
        facts["name"]
        or text.place(facts["region"])
        or (shown.stf.stf_id if shown.stf.name.isdigit() else shown.stf.name)
    )
    plane = [facts[angle] for angle in ("strike_deg", "dip_deg", "rake_deg")]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if None not in plane:
            st.image(beachball.svg(*plane), width=52)
        text.heading(
            name if shown.is_relative else f"{wording.magnitude(facts['mw'])} {name}",
            " · ".join(detail for detail in details if detail),
        )


def _account(shown: Subject) -> None:
    """How the STF was read: in full for an upload, and for a stored one what nobody vouches for."""
    account = shown.stf.account
    if not shown.held:
        text.note(account.summary)
    elif account.assumptions:
        text.note(f"Assumed in reading: {'; '.join(account.assumptions)}.")
    for warning in account.warnings:
        text.caution(warning)
    if shown.is_relative:
        how = (
            "ingest it with --moment-nm or --mw" if shown.held else "give its moment or Mw under “Your file”"
        )
        text.note(
            "This STF is relative: it has times, widths, shares and corners, but no absolute moment. "
            f"For magnitudes, stress drops and energy, {how}."
        )


def _body(shown: Subject, held: cache.Snapshot | None) -> None:
    chart, controls = st.columns([15, 5], gap="medium")
    with controls:
        method, why = tuning.ask(shown)
    with chart:
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            subevent_panel.headline(shown, method)
            with_others = st.toggle(
                "Other catalogs", True, key="others", bind="query-params", disabled=not shown.others
            )
        text.note(why)
        text.caution(shown.decomposed(method).caveat)
        subevent_panel.chart(shown, method, with_others=with_others)
    routes.tabs(
        {
            "Subevents": lambda: subevent_panel.table(shown, method),
            "Spectrum and stress drop": lambda: spectrum_panel.show(shown, method),
            "Energy and growth": lambda: energy_panel.show(shown),
            "Early warning": lambda: warning_panel.show(shown),
            "Source": lambda: source_panel.show(shown),
            "Similar earthquakes": lambda: similar_panel.show(shown, held),
        }
    )
