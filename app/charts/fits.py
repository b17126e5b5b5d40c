"""Charts of scaling: points with their fitted line, and slopes with their intervals."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl
import streamlit as st

from .. import charts

MAX_POINTS = 30_000
EVERY_POINT = "every_point"  # the key of the switch that turns merging off
_MERGED_FROM = 2000  # beyond this a browser without a graphics card draws slowly
_CELLS = 42  # along each axis


def cloud(rows: pl.DataFrame, x: str, y: str, name: str, colour: str = charts.BLUE) -> charts.Trace:
    """Points that carry the id in the frame's first column. Of many, near ones are merged or some drawn."""
    marker: charts.Trace = {}
    rows = rows.drop_nulls([x, y])
    if len(rows) > _MERGED_FROM and not st.session_state.get(EVERY_POINT):
        name = f"{name} ({len(rows):,}; near ones merged)"
        cells = _cells(rows[x]) * (_CELLS + 1) + _cells(rows[y])
        _, first, counts = np.unique(cells, return_index=True, return_counts=True)
        rows, marker = rows[first], {"size": 4 + 11 * np.sqrt((counts - 1) / counts.max()), "opacity": 0.5}
    elif len(rows) > MAX_POINTS:
        rows, name = rows.sample(MAX_POINTS, seed=0), f"{name} ({MAX_POINTS:,} of {len(rows):,})"
    ids = rows.to_series(0).to_numpy()
    template = "%{x:.3g}, %{y:.3g}<br>Click to open<extra></extra>"
    across, up = (rows[column].cast(pl.Float32) for column in (x, y))
    return charts.points(across, up, name, colour, marker=marker, customdata=ids, hovertemplate=template)


def _cells(column: pl.Series) -> charts.Floats:
    """Each value's place on a grid over their range, which is logarithmic if they are all positive."""
    values = column.to_numpy().astype(np.float64)
    values = np.log(values) if values.min() > 0 else values
    cells: charts.Floats = np.floor(_CELLS * (values - values.min()) / (np.ptp(values) or 1))
    return cells


def slope_words(fit: Mapping[str, Any]) -> str:
    """Such as `0.78 (0.76 to 0.80)`."""
    interval = "" if fit["slope_low"] is None else f" ({fit['slope_low']:.2f} to {fit['slope_high']:.2f})"
    return f"{fit['slope']:.2f}{interval}"


def power_law(fit: pl.DataFrame, x: pl.Series, colour: str = charts.RED) -> list[charts.Trace]:
    """The line of a scaling view's row over the range of `x`, or nothing where there is no fit."""
    if x.is_empty():
        return []
    ends = np.array([x.min(), x.max()], dtype=np.float64)
    return [
        charts.line(
            ends,
            10 ** (row["intercept"] + row["slope"] * np.log10(ends)),
            f"Slope {slope_words(row)}",
            colour,
            hoverinfo="skip",
        )
        for row in fit.drop_nulls(["slope", "intercept"]).to_dicts()
    ]


def one_to_one(x: pl.Series) -> charts.Trace:
    """The line of equality."""
    ends = np.array([x.min(), x.max()], dtype=np.float64)
    return charts.line(ends, ends, "1:1", charts.GREY, width=1, dash="dash", hoverinfo="skip")


def slopes(
    key: str,
    groups: Sequence[tuple[str, str, pl.DataFrame]],
    label: str,
    height: int = 360,
    caption: str = "",
) -> None:
    """Slopes with their 95% intervals, one for each `label`. A group is a name, a colour and fits."""
    traces = []
    for name, colour, fits in groups:
        if len(fits := fits.drop_nulls("slope")):
            traces.append(
                charts.points(
                    fits["slope"],
                    [charts.plain(each) for each in fits[label]],
                    name,
                    colour,
                    error_x=charts.error_bars(fits["slope"], fits["slope_low"], fits["slope_high"], colour),
                    marker={
                        "symbol": [
                            "circle" if low else "circle-open" for low in fits["slope_low"].is_not_null()
                        ]
                    },
                    hovertext=[slope_words(row) for row in fits.to_dicts()],
                    hoverinfo="text",
                )
            )
    similar = {"type": "line", "x0": 1, "x1": 1, "y0": 0, "y1": 1, "yref": "paper"}
    charts.draw(
        key,
        traces,
        charts.axis("Slope of subevent moment on main moment; 1 is self-similar", showgrid=True),
        charts.axis(type="category", autorange="reversed"),
        height=height,
        caption=caption,
        shapes=[similar | {"line": {"color": charts.GREY, "width": 1, "dash": "dash"}}],
    )
