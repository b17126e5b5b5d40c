"""Rows as a table, CSV, JSON or Parquet."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import polars as pl

from ..errors import WarehouseError
from ..export.tables import WRITERS, replacing
from .options import FormatName
from .table import print_table


def show(
    frames: pl.DataFrame | Iterable[pl.DataFrame], format_name: FormatName, first: Sequence[str] = ()
) -> None:
    """Print rows on standard output. A table has the columns `first` on its left."""
    pieces = [frames] if isinstance(frames, pl.DataFrame) else frames
    if format_name == "table":
        print_table(pieces, first)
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
