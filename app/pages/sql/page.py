"""The SQL page: a read-only editor over every view."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

import polars as pl
import streamlit as st

import stfdb
from stfdb.transforms import wording

from ...charts import tables, text
from ...runtime import cache, routes
from . import quick_chart, targets

MAX_ROWS = 10_000
_MAX_HISTORY = 30
_FIRST_QUERY = """SELECT mw, n_subevents, depth_km, mechanism, name, region, origin_date, event_id
FROM events
ORDER BY mw DESC"""
Format = Literal["csv", "parquet"]
_FORMATS: dict[Format, str] = {"csv": "CSV", "parquet": "Parquet"}


@dataclass
class _Outcome:
    """What a query gave in one state of the warehouse. It is kept so that a chart does not run it again."""

    query: str
    state: str
    frame: pl.DataFrame | None = None
    is_truncated: bool = False
    seconds: float | None = None
    error: str = ""
    files: dict[Format, bytes] = field(default_factory=dict)


def show() -> None:
    held = cache.current()
    history: list[str] = st.session_state.setdefault("history", [])
    with st.sidebar:
        _views()
    with st.container(horizontal=True, vertical_alignment="center"):
        text.heading("SQL", "DuckDB's SQL, read-only. Ctrl+Enter runs the query.")
        examples = {example.text: example.description for example in stfdb.list_examples()}
        _offer("example", "Examples", examples, width=380)
        recent = st.container(width=220)
    with st.form("editor", border=False), routes.remembered("q"):
        lines = st.session_state.get("q", st.query_params.get("q", "")).count("\n")
        query = st.text_area(
            "Query",
            _FIRST_QUERY,
            height=min(max(130, 22 * lines + 55), 400),
            key="q",
            label_visibility="collapsed",
            bind="query-params",
        )
        is_asked = st.form_submit_button("Run", type="primary", icon=":material/play_arrow:")
    if held is None or not held.catalogs:
        text.what_to_run("The warehouse holds no earthquakes yet.")
    outcome = None
    if held is not None:
        outcome = st.session_state.get("outcome")
        if is_asked or outcome is None or (outcome.query, outcome.state) != (query, held.state):
            with st.spinner("Running"):
                outcome = st.session_state["outcome"] = _run(held, query)
            history[:] = [query, *(past for past in history if past != query)][:_MAX_HISTORY]
    with recent:
        _offer("past", "History", {past: " ".join(past.split())[:200] for past in history}, width=220)
    if held is not None and outcome is not None:
        _result(held, outcome)


def _run(held: cache.Snapshot, query: str) -> _Outcome:
    if query == _FIRST_QUERY:  # our own, so the page can open without waiting for a guarded process
        frame = held.sql(query)
        return _Outcome(query, held.state, frame.head(MAX_ROWS), len(frame) > MAX_ROWS)
    try:
        result = held.db.sql_guarded(query, MAX_ROWS)
    except stfdb.QueryError as error:
        return _Outcome(query, held.state, error=str(error))
    return _Outcome(query, held.state, result.frame, result.is_truncated, result.seconds)


def _edit(query: str) -> None:
    st.session_state["q"] = query


def _offer(key: str, label: str, queries: dict[str, str], width: int) -> None:
    """A menu that puts a query into the editor."""

    def choose() -> None:
        if st.session_state[key] is not None:
            _edit(st.session_state[key])
        st.session_state[key] = None

    st.selectbox(
        label,
        queries,
        None,
        lambda query: queries.get(query, ""),
        key=key,
        on_change=choose,
        placeholder=label,
        label_visibility="collapsed",
        width=width,
    )


def _views() -> None:
    views = {view.name: view for view in stfdb.list_views()}
    view = views[st.selectbox("Views and their columns", views, list(views).index("events"), key="view")]
    text.note(view.description)
    st.button("Query this view", on_click=_edit, args=(f"SELECT *\nFROM {view.name}\nLIMIT 1000",))
    text.definitions((f"{c.name} ({c.unit or c.type.lower()})", c.meaning) for c in view.columns)


def _result(held: cache.Snapshot, outcome: _Outcome) -> None:
    if outcome.frame is None:
        text.problem(outcome.error, is_code=True)
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        size = wording.counted(len(outcome.frame), "row")
        if outcome.is_truncated:
            text.note(f"Only the first {size} are shown and charted. The downloads hold the whole result.")
        else:
            text.note(
                size
                if outcome.seconds is None
                else f"{size} in {wording.duration(round(outcome.seconds, 1))}"
            )
        errors = [_download(held, outcome, to) for to in _FORMATS]
    for error in filter(None, errors):
        text.problem(error)
    table, chart = st.tabs(["Table", "Chart"], key="show", bind="query-params")
    if table.open:
        with table:
            _table(outcome.frame)
    else:
        with chart:
            quick_chart.show(outcome.frame)


def _table(frame: pl.DataFrame) -> None:
    if not (ids := targets.id_columns(frame)):
        tables.show(frame)
        return
    row, column = tables.clicked_cell(frame, "result") or (0, "")
    text.note(f"Click a cell of {' or '.join(ids)} to open it.")
    if column in ids and frame[column][row]:
        targets.open_page(column, frame[column][row])


def _download(held: cache.Snapshot, outcome: _Outcome, to: Format) -> str | None:
    """A download button. A result beyond the cap is prepared first, since that can fail; return why."""
    make = partial(held.db.download_guarded, outcome.query, to)
    slot = st.empty() if outcome.is_truncated else None
    if slot and to not in outcome.files:
        if not slot.button(f"Prepare {_FORMATS[to]}", icon=":material/hourglass:", type="tertiary"):
            return None
        try:
            with st.spinner("Preparing"):
                outcome.files = {to: make()}
        except stfdb.QueryError as error:
            return str(error)
    data: bytes | Callable[[], bytes] = outcome.files.get(to, make)
    (slot or st).download_button(
        f"Download {_FORMATS[to]}",
        data,
        f"result.{to}",
        icon=":material/download:",
        on_click="ignore",
        type="tertiary",
    )
    return None
