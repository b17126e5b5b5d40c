"""Rows as a table of text that fits the terminal."""

import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import zip_longest

import polars as pl

from ..export.tables import as_text, printable
from .terminal import say, visible

MAX_TABLE_ROWS = 1000
_GAP = "  "
_NARROWEST_TEXT = 20  # longer text may be wrapped to this width


@dataclass
class _Column:
    name: str
    cells: list[str]
    is_numeric: bool

    def __post_init__(self) -> None:
        self.width = max(map(len, [self.name, *self.cells]))

    @property
    def least_width(self) -> int:
        """The width with its text wrapped. Names, numbers and ids are never broken."""
        words = (word for cell in self.cells for word in cell.split())
        return min(self.width, max(_NARROWEST_TEXT, len(self.name), *map(len, words)))

    def lines(self, cell: str) -> list[str]:
        lines = [cell] if len(cell) <= self.width else textwrap.wrap(cell, self.width, break_on_hyphens=False)
        return [line.rjust(self.width) if self.is_numeric else line.ljust(self.width) for line in lines]


def print_table(frames: Iterable[pl.DataFrame], first: Sequence[str] = ()) -> None:
    """Print the first rows. To make them fit, text is wrapped, and then the last columns are left out."""
    pieces = iter(frames)
    rows = next(pieces)
    while rows.height <= MAX_TABLE_ROWS and (more := next(pieces, None)) is not None:
        rows = pl.concat([rows, more])
    if rows.columns == ["explain_key", "explain_value"]:  # a plan is already drawn
        print(*rows["explain_value"], sep="\n")
        return
    places = {name: place for place, name in enumerate(first)}
    series = sorted(printable(rows.head(MAX_TABLE_ROWS)), key=lambda each: places.get(each.name, len(places)))
    columns = [_Column(visible(s.name), list(map(_cell, s.to_list())), s.dtype.is_numeric()) for s in series]
    room = terminal_width()
    if rows.height == 1 and len(columns) > 2 and _width(c.least_width for c in columns) > room:
        names, values = [c.name for c in columns], [c.cells[0] for c in columns]
        columns = [_Column("column", names, False), _Column("value", values, False)]
    shown = _fitted(columns, room)
    print("\n".join(_lines(shown)))
    if hidden := [column.name for column in columns[len(shown) :]]:
        sys.stdout.flush()
        listed = (
            ", ".join(hidden) if len(hidden) < 7 else f"{', '.join(hidden[:4])} and {len(hidden) - 4} more"
        )
        say(textwrap.fill(f"No room for {listed}. Use --format csv for every column.", room))
    if rows.height > MAX_TABLE_ROWS:
        say(f"These are the first {MAX_TABLE_ROWS:,} rows. Use --format csv or -o FILE for all.")


def terminal_width() -> int:
    """The characters that a line may have: $COLUMNS, else the terminal's. A pipe or a file has no limit."""
    if sys.stdout.isatty() or os.environ.get("COLUMNS"):
        return shutil.get_terminal_size().columns
    return sys.maxsize


def _fitted(columns: list[_Column], room: int) -> list[_Column]:
    """The first columns that fit, with the widest text narrowed as far as is needed."""
    least = [column.least_width for column in columns]
    count = max(n for n in range(len(columns) + 1) if n <= 1 or _width(least[:n]) <= room)
    if count == 1 and len(columns) == 2:  # better a line too long than a label without its value
        count = 2
    shown = columns[:count]
    for column in shown:
        column.width = min(column.width, max(room, column.least_width))
    while _width(column.width for column in shown) > room:
        if not (loose := [c for c, floor in zip(shown, least, strict=False) if c.width > floor]):
            break
        max(loose, key=lambda column: column.width).width -= 1
    return shown


def _width(widths: Iterable[int]) -> int:
    return sum(width + len(_GAP) for width in widths) - len(_GAP)


def _lines(columns: list[_Column]) -> Iterable[str]:
    for cells in zip(*([c.name, "-" * c.width, *c.cells] for c in columns), strict=True):
        for line in zip_longest(*map(_Column.lines, columns, cells)):
            yield _GAP.join(part or " " * c.width for part, c in zip(line, columns, strict=True)).rstrip()


def _cell(value: object) -> str:
    if value is None:
        return "NULL"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime) and value.microsecond and not value.tzinfo:
        return str(value).rstrip("0")
    return f"{value:.6g}" if isinstance(value, float) else visible(as_text(value))
