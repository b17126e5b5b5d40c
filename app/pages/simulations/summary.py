"""The figures that head a run or an ensemble."""

from collections.abc import Iterable, Mapping

import streamlit as st

from stfdb.solver import FLAG_MEANINGS

from ...charts import text


def show(figures: Mapping[str, str], flags: Iterable[str] = ()) -> None:
    """Values under their labels, and what a run's flags mean."""
    with st.container(horizontal=True, gap="large"):
        for label, value in figures.items():
            st.metric(label, value, width="content")
    text.note(" ".join(FLAG_MEANINGS.get(flag, flag) for flag in flags))
