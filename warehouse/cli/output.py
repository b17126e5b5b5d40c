"""Rows as a table, CSV, JSON or Parquet."""

import sys
from collections.abc import Iterable
from pathlib import Path

import polars as pl

from ..errors import WarehouseError
from ..export.tables import WRITERS, as_text, printable, replacing
from .options import FormatName
from .terminal import say, visible

MAX_TABLE_ROWS = 1000


def show(frames: pl.DataFrame | Iterable[pl.DataFrame], format_name: FormatName) -> None:
    """Print rows on standard output."""
    pieces = [frames] if isinstance(frames, pl.DataFrame) else frames
    if format_name == "table":
        _print_table(pieces)
    else:
        WRITERS[format_name](pieces, sys.stdout.buffer)
    sys.stdout.flush()


def save(frames: Iterable[pl.DataFrame], path: Path) -> None:
    """Write rows to a file whose ending names the format."""
    writer = WRITERS.get(path.suffix.lower().removeprefix("."))
    if writer is None:
        raise WarehouseError(f"{path}: the name must end in .csv, .json or .parquet.")
    with replacing(path) as file:
        writer(frames, file)


def _print_table(frames: Iterable[pl.DataFrame]) -> None:
    pieces = iter(frames)
    shown = next(pieces)
    while shown.height <= MAX_TABLE_ROWS and (more := next(pieces, None)) is not None:
        shown = pl.concat([shown, more])
    if shown.columns == ["explain_key", "explain_value"]:  # a plan is already drawn
        print(*shown["explain_value"], sep="\n")
        return
    columns = []
    for column in printable(shown.head(MAX_TABLE_ROWS)).get_columns():
        cells = [visible(column.name), *map(_cell, column.to_list())]
        width = max(map(len, cells))
        cells.insert(1, "-" * width)
        columns.append(
            [cell.rjust(width) if column.dtype.is_numeric() else cell.ljust(width) for cell in cells]
        )
    print("\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True)))
    if shown.height > MAX_TABLE_ROWS:
        say(f"These are the first {MAX_TABLE_ROWS:,} rows. Use --format csv or -o FILE for all of them.")


def _cell(value: object) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.6g}" if isinstance(value, float) else visible(as_text(value))
