"""A chart of any query's result."""

import numpy as np
import polars as pl
import streamlit as st

from stfdb.transforms import wording

from ... import charts
from ...charts import text
from . import targets

_KINDS = ("Points", "Line", "Bars", "Histogram")
_MAX_GROUPS = 12
_BINS = 40


def show(frame: pl.DataFrame) -> None:
    """The controls, which the address bar holds, and the chart."""
    columns = {c.name: c.alias("values") for c in frame.get_columns() if _is_plottable(c)}
    numbers = [name for name, column in columns.items() if column.dtype.is_numeric()]
    if not numbers or frame.is_empty():
        st.info("A chart needs rows, and a column of numbers.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = st.selectbox("Kind", _KINDS, key="kind", bind="query-params")
        is_histogram = kind == "Histogram"
        across = numbers if is_histogram else list(columns)
        first = across.index(numbers[0]) if len(numbers) > 1 else 0
        x = st.selectbox("x", across, first, key="x", bind="query-params")
        y = st.selectbox(
            "y", numbers, min(1, len(numbers) - 1), key="y", bind="query-params", disabled=is_histogram
        )
        by = st.selectbox("Colour", columns, None, key="by", bind="query-params", placeholder="None")
        log_x = (
            st.toggle("Log x", key="log_x", bind="query-params", disabled=x not in numbers) and x in numbers
        )
        log_y = st.toggle("Log y", key="log_y", bind="query-params")

    rows = pl.DataFrame({"x": _as_axis(columns[x]), "y": _as_axis(columns[x if is_histogram else y])})
    ids = targets.id_columns(frame)[:1] if kind in ("Points", "Bars") else []
    rows = rows.with_columns(
        by=columns[by].cast(pl.String).fill_null("NULL") if by else pl.lit(""),
        id=frame[ids[0]] if ids else pl.lit(None, pl.String),
    ).drop_nulls(["x", "y"])
    for name, is_log in (("x", log_x), ("y", log_y and not is_histogram)):
        rows = rows.filter(pl.col(name) > 0) if is_log else rows
    if len(rows) < len(frame):
        left_out = wording.counted(len(frame) - len(rows), "row")
        text.note(f"Left out: {left_out} with no value, or none above zero on a log axis.")
    if rows.is_empty():
        return
    if rows["by"].n_unique() > _MAX_GROUPS:
        common = (
            rows["by"].value_counts().sort("count", "by", descending=[True, False])["by"][: _MAX_GROUPS - 1]
        )
        rows = rows.with_columns(
            by=pl.when(pl.col("by").is_in(common.to_list())).then("by").otherwise(pl.lit("others"))
        )

    palette = (*charts.COLOURS, charts.GREY, *charts.SEQUENTIAL)
    groups = sorted(rows.partition_by("by", as_dict=True).items())
    traces = [
        _trace(kind, part, str(name), colour, rows["x"], log_x)
        for ((name,), part), colour in zip(groups, palette, strict=False)
    ]
    axes = charts.axis(x, log=log_x), charts.axis("Rows" if is_histogram else y, log=log_y)
    caption = f"Rows by {x}" if is_histogram else f"{y} against {x}"
    caption += f", coloured by {by}." if by else "."
    if ids:
        caption += " Click a point to open its " + ("run." if ids == ["simulation_id"] else "earthquake.")
    elif kind == "Points":
        caption += " With stf_id or event_id in the result, a click on a point opens its earthquake."
    if clicked := charts.draw(
        "quick_chart", traces, *axes, height=400, caption=caption, is_clickable=bool(ids)
    ):
        targets.open_page(ids[0], clicked)


def _is_plottable(column: pl.Series) -> bool:
    kind = column.dtype
    return kind.is_numeric() or kind in (pl.String, pl.Boolean, pl.Date, pl.Datetime, pl.Categorical, pl.Enum)


def _as_axis(column: pl.Series) -> pl.Series:
    if column.dtype.is_numeric():
        numbers = column.cast(pl.Float64)
        return numbers.set(numbers.is_finite().not_().fill_null(False), None)
    words = column.cast(pl.String).to_list()
    return pl.Series([None if each is None else charts.plain(each) for each in words], dtype=pl.String)


def _trace(
    kind: str, rows: pl.DataFrame, name: str, colour: str, all_x: pl.Series, log_x: bool
) -> charts.Trace:
    named: charts.Trace = {}
    if rows["id"].is_not_null().any():
        ids = rows["id"].fill_null("")
        named = {"customdata": ids.to_numpy(), "hovertext": [charts.plain(each) for each in ids]}
    if kind == "Points":
        return charts.points(rows["x"], rows["y"], name, colour, **named)
    if kind == "Line":
        return charts.line(rows["x"], rows["y"], name, colour)
    if kind == "Bars":
        return charts.bars(rows["x"], rows["y"], name, colour, **named)
    whole, own = (np.log10(each.to_numpy()) if log_x else each.to_numpy() for each in (all_x, rows["x"]))
    low, high = whole.min(), whole.max()
    if not log_x and high - low <= 2 * _BINS and abs(high) < 1e15 and (whole == whole.round()).all():
        edges = np.arange(low - 0.5, high + 1)
    else:
        margin = 0 if low < high else max(abs(low), 1) / 10
        edges = np.linspace(low - margin, high + margin, _BINS + 1)
    counts = np.histogram(own, edges)[0]
    return charts.histogram(10**edges if log_x else edges, counts, name, colour)
