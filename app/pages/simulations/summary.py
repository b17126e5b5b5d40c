"""The figures that head a run or an ensemble."""

from collections.abc import Iterable, Mapping

import streamlit as st

from ...charts import text

_FLAGS = {
    "no_nucleation": "The rupture did not get under way.",
    "left_fault": "The rupture left its fault, so it does not count as contained.",
    "still_moving": "The fault was still moving at the time limit.",
}


def show(figures: Mapping[str, str], flags: Iterable[str] = ()) -> None:
    """Values under their labels, and what a run's flags mean."""
    with st.container(horizontal=True, gap="large"):
        for label, value in figures.items():
            st.metric(label, value, width="content")
    text.note(" ".join(_FLAGS.get(flag, flag) for flag in flags))
