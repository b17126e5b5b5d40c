"""A visitor's own file. It lives in their session, and nothing of it is stored."""

from collections.abc import Mapping

import streamlit as st

import stfdb
from stfdb.ingest import ReadOptions
from stfdb.transforms import ParameterError

from ...charts import text
from ...runtime.cache import live_job
from .subject import Subject

MAX_UPLOAD_MB = 20
_TEXT_OPTIONS = {
    "units": "Nm/s, dyne-cm/s, 1e18 Nm/s",
    "time_units": "s, ms, min",
    "time_column": "name or number",
    "rate_column": "name or number",
    "decimal": ". or ,",
    "encoding": "cp1252",
}


def ask(methods: Mapping[str, stfdb.Method]) -> tuple[list[Subject], list[str]]:
    """Show the uploader. Return the STFs of the file that it holds, and what was wrong with it."""
    file = st.file_uploader(
        "SCARDEC text, a USGS or SRCMOD model, SRF, SAC, miniSEED, a table, or an archive of them",
        key=f"upload_{st.session_state.get('uploads_closed', 0)}",
        max_upload_size=MAX_UPLOAD_MB,
    )
    with st.expander("If the file does not say"):
        columns = st.columns(2)
        given = {
            name: columns[index % 2].text_input(
                f"`--{name.replace('_', '-')}`", key=name, placeholder=example
            )
            for index, (name, example) in enumerate(_TEXT_OPTIONS.items())
        }
        dt_s = st.number_input("`--dt-s`", 0.0, value=None, format="%g", key="dt_s", placeholder="time step")
    text.note("The file is analysed in memory. Nothing is stored.")
    if file is None:
        st.session_state.pop("uploaded", None)
        return [], []
    try:
        options = ReadOptions(dt_s=dt_s, **{name: value.strip() or None for name, value in given.items()})
    except ParameterError as error:
        return [], [str(error)]
    token = (file.file_id, options, tuple(methods.values()))
    if st.session_state.get("uploaded", [None])[0] != token:
        with st.spinner("Reading"), live_job():
            stfs, problems = stfdb.read_guarded(file.getvalue(), file.name, options)
            st.session_state["uploaded"] = token, [Subject(stf, methods, None) for stf in stfs], problems
    _, subjects, problems = st.session_state["uploaded"]
    return subjects, problems


def close() -> None:
    """Forget the file. An uploader is emptied by giving it a new key."""
    st.session_state["uploads_closed"] = st.session_state.get("uploads_closed", 0) + 1
