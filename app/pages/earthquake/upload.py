"""A visitor's own file. It lives in their session, and nothing of it is stored."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import streamlit as st

import stfdb
from stfdb.ingest import ReadOptions
from stfdb.transforms import ParameterError, wording

from ...charts import text
from ...runtime.cache import live_job
from .subject import Subject

MAX_UPLOAD_MB = 20
_MAX_PROBLEMS = 5
# Each option of reading, with an example of what it takes.
_TEXT_OPTIONS = {
    "units": "dyne-cm/s, 1e18 Nm/s, relative",
    "time_units": "s, ms, days",
    "time_column": "name or number",
    "rate_column": "name or number",
    "id_column": "for many STFs in a table",
    "select": "one STF of the file",
    "decimal": ". or ,",
    "encoding": "cp1252",
    "time_origin": "onset, first, or seconds",
}
_NUMBER_OPTIONS = {"dt_s": "time step", "moment_nm": "such as 1.1e14", "mw": "such as 3.3"}


class Upload(NamedTuple):
    """The STFs of a file, and what was wrong with it."""

    subjects: list[Subject]
    problems: list[str]


def ask(methods: Mapping[str, stfdb.Method]) -> Upload | None:
    """Show the uploader and the options of reading. Return what was read, if there is a file."""
    file = st.file_uploader(
        "A table, spreadsheet or array, SCARDEC text, SAC, miniSEED, a finite-fault model, or an archive",
        key=f"upload_{st.session_state.get('uploads_closed', 0)}",
        max_upload_size=MAX_UPLOAD_MB,
    )
    with st.expander("If the file does not say"):
        columns = st.columns(3)
        given = {
            name: columns[index % 3].text_input(f"`{_flag(name)}`", key=f"read_{name}", placeholder=example)
            for index, (name, example) in enumerate((_TEXT_OPTIONS | _NUMBER_OPTIONS).items())
        }
    text.note("The file is analysed in memory. Nothing is stored.")
    if file is None:
        st.session_state.pop("uploaded", None)
        return None
    try:
        options = ReadOptions(**{name: _value(name, words) for name, words in given.items() if words.strip()})
    except ParameterError as error:
        return Upload([], [str(error)])
    token = (file.file_id, options, tuple(methods.values()))
    if st.session_state.get("uploaded", [None])[0] != token:
        with st.spinner("Reading"), live_job():
            stfs, problems = stfdb.read_guarded(file.getvalue(), file.name, options)
        st.session_state["uploaded"] = token, Upload([Subject(stf, methods, None) for stf in stfs], problems)
    uploaded: Upload = st.session_state["uploaded"][1]
    return uploaded


def choose(uploaded: Upload) -> Subject | None:
    """Show what was wrong with the file, and a list of its STFs if it has several. Return the one to show."""
    subjects, problems = uploaded
    for problem in problems[:_MAX_PROBLEMS]:
        text.problem(problem)
    if len(problems) > _MAX_PROBLEMS:
        with st.expander(wording.counted(len(problems) - _MAX_PROBLEMS, "more problem")):
            text.problem("\n".join(problems[_MAX_PROBLEMS:]))
    if problems:
        text.note(
            "The options that these messages name are under “Your file”, in “If the file does not say”."
        )
    if len(subjects) < 2:
        return next(iter(subjects), None)
    names = [each.stf.name for each in subjects]
    label = f"Your file holds {wording.counted(len(names), 'STF')}"
    return subjects[st.selectbox(label, range(len(names)), format_func=names.__getitem__, width=420)]


def close() -> None:
    """Forget the file. An uploader is emptied by giving it a new key."""
    st.session_state["uploads_closed"] = st.session_state.get("uploads_closed", 0) + 1


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _value(name: str, words: str) -> Any:
    if name in _TEXT_OPTIONS:
        return words.strip()
    try:
        return float(words)
    except ValueError:
        raise ParameterError(f"{_flag(name)} must be a number, not {words!r}.") from None
