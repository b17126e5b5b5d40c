"""STFs or their spectra laid over each other, with their median and its band."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import polars as pl
import streamlit as st

import stfdb
from stfdb.transforms import wording

from ... import charts
from ...charts import bundle, tables, text
from ...selection.selected import Selection
from .side import Side

MAX_STACKED = 5000  # of a larger selection, every second, third, ... in order of magnitude
MAX_DRAWN = 500
_NAMED = (*charts.COLOURS, charts.VIOLET, charts.BROWN)  # so few STFs each get a colour and a name
_MAX_POINTED = 40  # so few each tell their name to the pointer
_QUANTILES = (0.05, 0.25, 0.75, 0.95)


@dataclass(frozen=True)
class _View:
    """The arguments of `db.stack` that the controls set."""

    of: Literal["rate", "spectrum"]
    normalize_time: bool
    normalize_size: bool
    align: Literal["origin", "onset"]

    def n_points(self, n_stfs: int) -> int:
        """Enough to resolve the shortest STFs, which in real time share an axis with the longest."""
        if self.of == "spectrum":
            return 60
        return 1200 if not self.normalize_time else 400 if n_stfs <= _MAX_POINTED else 91


def show(sides: Sequence[Side], of: Literal["rate", "spectrum"]) -> None:
    """The controls, a chart for each side on the same axes, and the downloads."""
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        view = _ask(of)
        stacks = {side: _stack(side.selection, view) for side in sides}
        st.space("stretch")
        tables.download(lambda: _medians(stacks), "Stack as CSV", "stack")
        tables.download(lambda: _curves(stacks), "Every curve as CSV", "curves")
    drawn = {side: stack for side, stack in stacks.items() if np.isfinite(stack.matrix).any()}
    for column, (side, stack) in zip(st.columns(len(sides), gap="medium"), stacks.items(), strict=True):
        with column:
            if side in drawn:
                _chart(side, drawn, view, has_title=len(sides) > 1)
            else:
                st.info(f"No STF of selection {side.name} can be stacked this way.")
            text.note(stack.caveat or "")
    with st.expander("The Python that makes this stack"):
        for side, stack in stacks.items():
            step = _step(len(side.selection.rows), MAX_STACKED)
            ids = 'selected["stf_id"]' + (f"[::{step}]" if step > 1 else "")
            options = asdict(view) | {"quantiles": _QUANTILES, "n_points": view.n_points(len(stack))}
            arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
            script = side.selection.python(f"stack = db.stack({ids}, {arguments})", "stack.plot()")
            st.code(script, "python", wrap_lines=True)


def _ask(of: Literal["rate", "spectrum"]) -> _View:
    def is_first(label: str, key: str, *options: str) -> bool:
        chosen = st.segmented_control(
            label, options, default=options[0], required=True, key=key, bind="query-params"
        )
        return chosen == options[0]

    time = is_first("Time" if of == "rate" else "Frequency", "time", "Normalised", "Real")
    size = is_first("Size", "size", "Normalised", "Real")
    is_from_origin = of == "spectrum" or is_first("Time 0 is the", "align", "Origin", "Onset")
    return _View(of, time, size, "origin" if is_from_origin else "onset")


def _step(count: int, most: int) -> int:
    return math.ceil(count / most)


@lru_cache(maxsize=6)
def _stack(selection: Selection, view: _View) -> stfdb.Stack:
    ids = selection.rows["stf_id"].gather_every(_step(len(selection.rows), MAX_STACKED))
    return selection.held.db.stack(
        ids, **asdict(view), quantiles=_QUANTILES, n_points=view.n_points(len(ids))
    )


def _chart(side: Side, stacks: dict[Side, stfdb.Stack], view: _View, *, has_title: bool) -> None:
    stack, is_spectrum = stacks[side], view.of == "spectrum"
    x_title, unit = stack.axis_label, 1.0
    if not is_spectrum and not view.normalize_time:
        name, unit = wording.time_unit(_last_time(list(stacks.values())))
        x_title = f"Time ({name})"
    x, counted = stack.axis / unit, np.flatnonzero(np.isfinite(stack.matrix).any(axis=1))
    shown = counted[:: _step(len(counted), MAX_DRAWN // len(stacks))]
    curves = [_trimmed(x, stack.matrix[row]) for row in shown]
    x_range, y_range = (_log_ranges if is_spectrum else _ranges)(list(stacks.values()))
    x_range = [end / unit for end in x_range]
    grey = charts.faded(charts.GREY, float(np.clip(3 / math.sqrt(len(shown)), 0.15, 0.7)))
    traces, images = [], []
    if len(shown) <= _MAX_POINTED:
        traces = _members(side, [stack.stf_ids[row] for row in shown], curves, grey)
    else:
        with np.errstate(divide="ignore"):
            on_axes = [np.log10(curve) if is_spectrum else curve for curve in curves]
        images = [bundle.image(on_axes, x_range, y_range, grey)]
    if len(counted) > len(_NAMED):
        traces += _middle(stack, x, side.colour, width=3)
    elif len(counted) > 2:  # behind the curves, since the median of a few runs along one of them
        traces[:0] = _middle(stack, x, charts.GREY, width=7, opacity=0.5)
    traces += [
        charts.line(its.axis / unit, its.median, f"Median of {other.name}", other.colour, dash="dash")
        for other, its in stacks.items()
        if other != side
    ]
    if has_title:
        text.subheading(side.label)
    charts.draw(
        f"stack_{side.name}",
        traces,
        charts.axis(x_title, log=is_spectrum, range=x_range, hoverformat=".3g"),
        charts.axis(stack.value_label, log=is_spectrum, range=y_range, hoverformat=".3g"),
        height=420 if has_title else 460,
        caption=_caption(side.selection, view, len(stack), len(counted), len(shown)),
        images=images,
    )


def _middle(stack: stfdb.Stack, x: charts.Floats, colour: str, **style: Any) -> list[charts.Trace]:
    return [
        charts.band(x, stack.quantiles[0.25], stack.quantiles[0.75], "Middle half", colour),
        charts.line(x, stack.median, "Median", colour, **style),
    ]


def _members(side: Side, ids: list[str], curves: list[charts.Floats], grey: str) -> list[charts.Trace]:
    """The single STFs, which tell their names to the pointer, and if they are few to the legend."""
    rows = side.selection.rows.filter(pl.col("stf_id").is_in(ids))
    traces = []
    for index, ((x, y), row) in enumerate(zip(curves, rows.iter_rows(named=True), strict=True)):
        is_known = side.selection.filters.noun == "earthquake" or rows["name"].is_unique().all()
        label = text.short_title(row) if is_known else row["stf_id"]
        name, colour = (label, _NAMED[index]) if len(ids) <= len(_NAMED) else ("", grey)
        hover = f"{charts.plain(text.short_title(row))}<br>{charts.plain(row['stf_id'])}"
        traces.append(charts.line(x, y, name, colour, width=1.6 if name else 1, text=hover, hoverinfo="text"))
    return traces


def _trimmed(x: charts.Floats, y: charts.Floats) -> charts.Floats:
    """A curve's x and y without its trailing zeros."""
    end = np.flatnonzero(y).max(initial=0) + 2
    return np.array([x[:end], y[:end]])


def _envelope(stack: stfdb.Stack) -> charts.Floats:
    """What the axes must hold: every STF of a few, and else all but the most extreme."""
    return np.fmax.reduce(stack.matrix) if len(stack) <= _MAX_POINTED else stack.quantiles[0.95]


def _last_time(stacks: Sequence[stfdb.Stack]) -> float:
    return max(float(stack.axis[np.flatnonzero(_envelope(stack) > 0).max(initial=1)]) for stack in stacks)


def _ranges(stacks: Sequence[stfdb.Stack]) -> tuple[list[float], list[float]]:
    end = min(1.1 * _last_time(stacks), max(stack.axis[-1] for stack in stacks))
    top = max(np.nanmax(_envelope(stack)) * (1.05 if len(stack) <= _MAX_POINTED else 1.4) for stack in stacks)
    return [0, end], [max(min(np.nanmin(stack.quantiles[0.05]) for stack in stacks), -top) - 0.02 * top, top]


def _log_ranges(stacks: Sequence[stfdb.Stack]) -> tuple[list[float], list[float]]:
    across = np.log10(np.concatenate([stack.axis for stack in stacks]))
    plateaus = np.log10(np.concatenate([np.fmax.reduce(stack.matrix, axis=1) for stack in stacks]))
    return [across.min(), across.max()], [np.nanmin(plateaus) - 4, np.nanmax(plateaus) + 0.3]


def _caption(selection: Selection, view: _View, n_stacked: int, n_counted: int, n_drawn: int) -> str:
    what = "Amplitude spectrum" if view.of == "spectrum" else "Moment rate"
    words = [f"{what} of {wording.counted(n_counted, 'STF')}"]
    if n_stacked < len(selection.rows):
        words.append(f", taken evenly by magnitude from the {len(selection.rows):,}")
    words.append(", with the median and the 25% to 75% band at each point." if n_counted > 2 else ".")
    if view.of == "spectrum":
        words.append(" Each ends at its Nyquist frequency, beyond which the median is that of the others.")
    elif view.normalize_time:
        words.append(" The centroid time is the mean time at which an STF releases its moment.")
    if n_drawn < n_counted:
        words.append(f" {n_drawn:,} of the curves are drawn.")
    return "".join(words)


def _medians(stacks: dict[Side, stfdb.Stack]) -> pl.DataFrame:
    return pl.concat(
        stack.frame().select(pl.lit(side.name).alias("selection"), "*") for side, stack in stacks.items()
    )


def _curves(stacks: dict[Side, stfdb.Stack]) -> pl.DataFrame:
    """A row for each point of each side's axis, and a column for each STF."""
    frames = [
        pl.DataFrame(
            {"selection": side.name, stack.axis_name: stack.axis}
            | dict(zip(stack.stf_ids, stack.matrix, strict=True)),
            nan_to_null=True,
        )
        for side, stack in stacks.items()
    ]
    return pl.concat(frames, how="diagonal")
