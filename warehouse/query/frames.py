"""DuckDB's results as Polars frames."""

import polars as pl
import pyarrow as pa

from ..errors import QueryError

_MICROSECONDS_PER_DAY = 86_400_000_000


def to_frame(table: pa.Table) -> pl.DataFrame:
    """A result as a frame. Columns that share a name are numbered, and intervals become durations."""
    columns: dict[str, pl.Series] = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        unique, repeats = name, 0
        while unique in columns:
            repeats += 1
            unique = f"{name}_{repeats}"
        if pa.types.is_interval(column.type):
            columns[unique] = pl.Series(
                [_microseconds(v) for v in column.to_pylist()], dtype=pl.Duration("us")
            )
        elif _is_foreign(column.type):
            raise QueryError(f"Polars has no type for the column {name} ({column.type}). Cast it to VARCHAR.")
        else:
            columns[unique] = pl.Series(column)
    return pl.DataFrame(columns)


def _is_foreign(kind: pa.DataType) -> bool:
    if pa.types.is_interval(kind) or pa.types.is_union(kind) or isinstance(kind, pa.BaseExtensionType):
        return True
    return any(_is_foreign(kind.field(index).type) for index in range(kind.num_fields))


def _microseconds(interval: pa.MonthDayNano | None) -> int | None:
    """An interval's length, with a month of 30 days as in DuckDB's comparisons."""
    if interval is None:
        return None
    return (30 * interval.months + interval.days) * _MICROSECONDS_PER_DAY + interval.nanoseconds // 1000
