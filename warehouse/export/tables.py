"""Rows as files: CSV, JSON and Parquet."""

import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import BinaryIO

import polars as pl
from polars.datatypes import DataTypeClass

from ..errors import QueryError, WarehouseError

PolarsDataType = pl.DataType | DataTypeClass
_DAYS_OF_YEARS_1_TO_9999 = (-719_162, 2_932_897)


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is whole."""
    partial = path.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        try:
            with partial.open("wb") as file:
                yield file
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise WarehouseError(f"{path} cannot be written: {error.strerror or error}.") from error


def to_csv(frame: pl.DataFrame, *, header: bool = True) -> str:
    """A frame as CSV at full precision. Text that would run as a formula gets a leading apostrophe.

    >>> to_csv(pl.DataFrame({"region": ["=1+1"], "mw": [7.25]}))
    "region,mw\\n'=1+1,7.25\\n"
    """
    # Columns go by position, since Polars reads a name such as `^a.*$` or `*` as a pattern.
    cells = pl.DataFrame(
        {str(i): _as_cells(column) for i, column in enumerate(printable(frame).get_columns())}
    )
    names = _defused(pl.Series(frame.columns, dtype=pl.String)).to_frame().transpose()
    return (names.write_csv(include_header=False) if header else "") + cells.write_csv(include_header=False)


def _as_cells(column: pl.Series) -> pl.Series:
    column = column.alias("cells")
    kind = column.dtype
    if kind.is_nested() or kind in (pl.Binary, pl.Duration):
        column = pl.Series(
            [None if value is None else as_text(value) for value in column.to_list()], dtype=pl.String
        )
    return (
        _defused(column.cast(pl.String)) if column.dtype in (pl.String, pl.Categorical, pl.Enum) else column
    )


def as_text(value: object) -> str:
    """A value on one line; a list's items are joined with commas."""
    return ", ".join(map(as_text, value)) if isinstance(value, list) else str(value)


def _defused(text: pl.Series) -> pl.Series:
    """Some spreadsheets also start a cell after a semicolon, a tab or a line break."""
    return text.str.replace_all(r'(^|[;\t\n\r])([ "]*[=+\-@])', "${1}'${2}")


def printable(frame: pl.DataFrame) -> pl.DataFrame:
    """The frame, unless it holds a date that has no text, such as DuckDB's 'infinity'."""
    for column in frame.get_columns():
        if column.dtype in (pl.Date, pl.Datetime):
            days = column.to_physical() / (1 if column.dtype == pl.Date else _per_day(column.dtype))
            if not days.is_between(*_DAYS_OF_YEARS_1_TO_9999).all():
                raise QueryError(
                    f"The column {column.name} holds a date outside the years 1 to 9999. Cast it to VARCHAR."
                )
    return frame


def _per_day(kind: pl.DataType) -> float:
    return 86_400 * {"ms": 1e3, "us": 1e6, "ns": 1e9}[getattr(kind, "time_unit", "us")]


def _write_csv(frames: Iterable[pl.DataFrame], file: BinaryIO) -> None:
    for number, frame in enumerate(frames):
        file.write(to_csv(frame, header=number == 0).encode())


def _write_json(frames: Iterable[pl.DataFrame], file: BinaryIO) -> None:
    separator = b"["
    for frame in frames:
        if frame.height:
            file.write(
                separator
                + pl.DataFrame(map(_for_json, printable(frame).get_columns())).write_json()[1:-1].encode()
            )
            separator = b","
    file.write(b"[]\n" if separator == b"[" else b"]\n")


def _for_json(column: pl.Series) -> pl.Series:
    if column.dtype == pl.Binary:
        return column.bin.encode("hex")
    return column.cast(_with_numbers(column.dtype, column.name))


def _with_numbers(kind: PolarsDataType, name: str) -> PolarsDataType:
    """The type with numbers for decimals (DuckDB's sums of integers), which Polars writes as text."""
    if isinstance(kind, pl.Decimal):
        return pl.Float64 if kind.scale else pl.Int128
    if isinstance(kind, pl.List | pl.Array):
        return pl.List(_with_numbers(kind.inner, name))
    if isinstance(kind, pl.Struct):
        return pl.Struct({field.name: _with_numbers(field.dtype, name) for field in kind.fields})
    if kind == pl.Binary:
        raise QueryError(f"JSON cannot hold the bytes in the column {name}. Cast it to VARCHAR.")
    return kind


def _write_parquet(frames: Iterable[pl.DataFrame], file: BinaryIO) -> None:
    import pyarrow.parquet as pq

    tables = (frame.to_arrow() for frame in frames)
    first = next(tables)
    with pq.ParquetWriter(file, first.schema, compression="zstd") as writer:
        for table in chain([first], tables):
            writer.write_table(table)


WRITERS = {"csv": _write_csv, "json": _write_json, "parquet": _write_parquet}
