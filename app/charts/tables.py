"""Tables on the page, and their downloads."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import polars as pl
import streamlit as st

import stfdb
from stfdb.transforms import wording

Columns = Mapping[str, Any]  # Streamlit's column configuration, by column name
_ROW_PX = 30
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(label: str, format: str, help: str | None = None) -> Any:
    """A column of numbers in a printf format."""
    return st.column_config.NumberColumn(label, format=format, help=help)


def magnitude() -> Any:
    """A column of moment magnitudes."""
    return number("Mw", "%.2f")


def day() -> Any:
    """A column of dates."""
    return st.column_config.DateColumn("Date", format="YYYY-MM-DD")


def share(label: str, help: str | None = None) -> Any:
    """A column of fractions, as bars."""
    return st.column_config.ProgressColumn(label, format="%.2f", min_value=0, max_value=1, help=help)


def sparkline() -> Any:
    """The column that draws the output of `sparklines`."""
    return st.column_config.AreaChartColumn(
        "Shape", width=100, y_min=0, y_max=100, color="#2B8CC8", help="Moment rate against time, normalised"
    )


def sparklines(shape: pl.Expr) -> pl.Expr:
    """Shapes as percentages of their peak, which take an eighth of the bytes."""
    percent = (pl.element() / pl.element().max() * 100).fill_nan(0).clip(0, 100).round()
    return shape.list.eval(percent.cast(pl.UInt8))


def show(frame: pl.DataFrame, columns: Columns | None = None, *, max_rows: int = 12) -> None:
    """The named columns of a frame, or all of them."""
    st.dataframe(**_arguments(frame, columns, max_rows))


def clicked_row(frame: pl.DataFrame, columns: Columns, key: str, *, max_rows: int = 12) -> int | None:
    """The same, and the position in `frame` of the row that was clicked."""
    event = st.dataframe(
        **_arguments(frame, columns, max_rows), key=key, on_select="rerun", selection_mode="single-cell"
    )
    cells = event["selection"]["cells"]
    return int(cells[0][0]) if cells and cells[0][0] < len(frame) else None


def clicked_or_ticked(frame: pl.DataFrame, columns: Columns, key: str) -> tuple[int | None, list[int]]:
    """The same with a box to tick in each row, and the positions of the ticked rows too."""
    modes: Any = ["single-cell", "multi-row"]
    event = st.dataframe(**_arguments(frame, columns, 12), key=key, on_select="rerun", selection_mode=modes)
    cells, ticked = event["selection"]["cells"], event["selection"]["rows"]
    clicked = int(cells[0][0]) if cells and cells[0][0] < len(frame) else None
    return clicked, [row for row in ticked if row < len(frame)]


def clicked_cell(frame: pl.DataFrame, key: str) -> tuple[int, str] | None:
    """All columns of a frame, and the row and column of the cell that was clicked."""
    event = st.dataframe(
        **_arguments(frame, None, 12), key=key, on_select="rerun", selection_mode="single-cell"
    )
    cells = event["selection"]["cells"]
    return (int(cells[0][0]), cells[0][1]) if cells and cells[0][0] < len(frame) else None


def download(frame: pl.DataFrame | Callable[[], pl.DataFrame], label: str, name: str) -> None:
    """A button that saves a frame, or one made on the click, as CSV in which no text runs as a formula."""
    st.download_button(
        label,
        lambda: stfdb.to_csv(frame() if callable(frame) else frame),
        f"{name}.csv",
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
        type="tertiary",
    )


def _arguments(frame: pl.DataFrame, columns: Columns | None, max_rows: int) -> dict[str, Any]:
    is_result = columns is None
    if columns is None:
        # Polars takes a name such as `^a.*$` for a pattern, so the work is done under another.
        frame = pl.DataFrame([_drawable(c.alias("values")).alias(c.name) for c in frame.get_columns()])
        columns = {c.name: number(c.name, "%.7g") for c in frame.get_columns() if c.dtype.is_float()}
    else:
        frame = frame.select(*columns)
    drawn, settings = frame.get_columns(), dict(columns)
    for index, column in enumerate(drawn):
        power, own = _power_of_ten(column), settings.get(column.name, {})
        if power and not is_result:
            drawn[index] = pl.Series(column.name, [wording.quantity(value) for value in column])
            settings[column.name] = st.column_config.TextColumn(
                own["label"], help=own["help"], alignment="right"
            )
        elif power:  # a query's result stays numbers, at full precision, so that the grid can sort it
            drawn[index] = (column.alias("values") / 10.0**power).alias(column.name)
            format = f"{own['type_config']['format']} × 10{str(power).translate(_RAISED)}"
            settings[column.name] = number(own["label"], format, own["help"])
    return {
        "data": pl.DataFrame(drawn),
        "column_config": settings,
        "hide_index": True,
        "placeholder": "",
        "row_height": _ROW_PX,
        "height": _ROW_PX * max(min(len(frame), max_rows), 1) + 36,
    }


def _power_of_ten(column: pl.Series) -> int:
    """What to take out of a column of huge numbers, such as moments: the grid refuses any beyond 2**53."""
    if not column.dtype.is_float():
        return 0
    sizes = column.to_numpy()
    powers = np.log10(np.abs(sizes[np.isfinite(sizes) & (sizes != 0)]))
    if not len(powers) or powers.max() < 12:
        return 0
    return int(max(np.median(powers), powers.max() - 11, 0) // 3 * 3)


def _drawable(column: pl.Series) -> pl.Series:
    """A column of any SQL type, as one that the grid draws without loss."""
    kind = column.dtype
    if kind.is_float() or kind in (pl.String, pl.Boolean):
        return column
    if kind.is_numeric() and not (column.cast(pl.Float64).abs() >= 2**53).any():
        return column.cast(pl.Int64 if kind.is_integer() else pl.Float64)
    if kind.is_nested() or kind in (pl.Binary, pl.Duration, pl.Object):
        return pl.Series(column.name, [None if v is None else str(v) for v in column.to_list()], pl.String)
    words = column.cast(pl.String)
    return words.str.replace(r"\.0+$", "") if kind == pl.Datetime else words
