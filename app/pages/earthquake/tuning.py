"""The choice of a method, and the sliders that change its parameters."""

from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

import stfdb
from stfdb.transforms import DEFAULT_METHODS, choose_method

from .subject import Subject


class _Slider(NamedTuple):
    label: str
    low: float
    high: float
    step: float
    help: str


_SLIDERS = {
    "threshold": _Slider("Threshold", 0.01, 0.5, 0.01, "Share of the STF's maximum that a peak must exceed"),
    "min_sigma_s": _Slider("Least σ (s)", 0.0, 3.0, 0.05, "Narrower pulses are not accepted"),
    "samples_before": _Slider("Samples before a peak", 1, 40, 1, "Start of the window that fits the width"),
    "samples_after": _Slider("Samples after a peak", 1, 40, 1, "End of the window that fits the width"),
    "min_gap_s": _Slider(
        "Least gap (s)", 0.0, 5.0, 0.1, "A pulse is fitted up to the first minimum after this"
    ),
    "max_misfit": _Slider("Highest misfit", 0.05, 1.0, 0.05, "A worse decomposition is not accepted"),
}
_OF_SCALED = ("threshold", "max_misfit")
_OF_BRUNE = ("threshold", "min_gap_s", "max_misfit")
_OF_OTHERS = ("threshold", "min_sigma_s", "samples_before", "samples_after")


def ask(shown: Subject) -> tuple[stfdb.Method, str | None]:
    """The method that the controls describe, and the reason if it was chosen in place of the published one.

    A method keeps its name when a slider has moved.
    """
    automatic, why = choose_method(shown.stf)
    methods = {automatic: DEFAULT_METHODS[automatic]} | dict(shown.methods)

    def reset() -> None:
        chosen = methods[st.session_state.get("method") or automatic]
        st.session_state.update({name: _value(chosen, name) for name in _parameters(chosen)})

    with st.container(gap="xsmall"):
        name = st.selectbox(
            "Method",
            shown.methods,
            None,
            key="method",
            placeholder=f"{automatic} (automatic)",
            bind="query-params",
            on_change=reset,
        )
        if not name and st.session_state.get("automatic_method", automatic) != automatic:
            reset()  # the sliders still hold the parameters of the last STF's method
        st.session_state["automatic_method"] = automatic
        base, changes = methods[name or automatic], dict[str, Any]()
        for parameter in _parameters(base):
            label, low, high, step, help = _SLIDERS[parameter]
            value = _value(base, parameter)
            low, high = min(low, value), max(high, value)
            changes[parameter] = st.slider(
                label, low, high, value, step, "%g", key=parameter, help=help, bind="query-params"
            )
        method = replace(base, **changes)
        st.button("Reset", on_click=reset, disabled=method == base, icon=":material/undo:", type="tertiary")
    return method, None if name else why


def _parameters(method: stfdb.Method) -> tuple[str, ...]:
    if method.is_scaled:
        return _OF_SCALED
    return _OF_BRUNE if method.kernel == "brune" else _OF_OTHERS


def _value(method: stfdb.Method, name: str) -> float:
    """A parameter in the type of its slider, which Streamlit insists on."""
    return type(_SLIDERS[name].step)(getattr(method, name))
