"""Blocks of numbers in a text file, with the line that each row came from."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stfdb.transforms.stf import Floats

from ..account import Fact
from ..files.document import Document
from ..limits import MAX_LINE_CHARACTERS, MAX_SAMPLES
from ..records import Curve, Origin
from .numbers import numbers, quoted

_FIXED_COLUMNS = (Fact("time column", "1", "stated"), Fact("rate column", "2", "stated"))


@dataclass(frozen=True, eq=False)
class Rows:
    """A table of numbers, and the line number of each of its rows."""

    values: Floats
    lines: Sequence[int]


def plain_rows(lines: list[str], first_line: int, delimiter: str | None = None) -> Rows | None:
    """The fast path: lines of ordinary numbers and nothing else, or None."""
    if not lines or not lines[0].strip():
        return None
    try:
        values = np.loadtxt(lines, comments=None, delimiter=delimiter, ndmin=2)
    except ValueError:
        return None
    return Rows(values, range(first_line, first_line + len(lines))) if len(values) == len(lines) else None


def lines_from(document: Document, first_line: int) -> list[str]:
    """The lines from `first_line` to the last that is not blank, within the limits."""
    lines = document.lines[first_line - 1 :]
    while lines and not lines[-1].strip():
        lines.pop()
    if len(lines) > MAX_SAMPLES and len(lines) - lines.count("") > MAX_SAMPLES:
        raise document.error(f"the file holds more than the limit of {MAX_SAMPLES:,} samples. Resample it.")
    if len(document.text) > MAX_LINE_CHARACTERS and max(map(len, lines), default=0) > MAX_LINE_CHARACTERS:
        raise document.error(
            f"a line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters. Write one sample a line."
        )
    return lines


def fixed_curve(document: Document, first_line: int, catalog: str, name: str, origin: Origin) -> Curve:
    """The curve of a format whose rows, from `first_line` on, are time in s and moment rate in N m/s."""
    rows = _sample_rows(document, first_line)
    time_s, rate_nm_s = rows.values.T
    return Curve(
        time_s,
        rate_nm_s,
        "s",
        "N m/s",
        origin=origin,
        catalog=catalog,
        name=name,
        is_fixed=True,
        lines=rows.lines,
        facts=_FIXED_COLUMNS,
    )


def _sample_rows(document: Document, first_line: int) -> Rows:
    """Time and moment rate, from `first_line` to the end. A last line that was cut in two is left out."""
    if compiled := _compiled_rows(document, first_line):
        return compiled
    lines = lines_from(document, first_line)
    rows = plain_rows(lines, first_line)
    if rows is None or rows.values.shape[1] != 2:
        values, places = [], []
        for place, line in enumerate(lines, first_line):
            row = numbers(line.replace(":", " "))
            if row and len(row) == 2:
                values.append(row)
                places.append(place)
            elif row != [] and not (place == len(document.lines) and _is_cut(line)):
                raise document.error(
                    f"expected a time and a moment rate, found {quoted(line)}. Mend or remove the line.",
                    place,
                )
        rows = Rows(np.array(values, dtype=np.float64).reshape(-1, 2), places)
    if has_cut_number(rows.values[:, -1]) and rows.lines[-1] == len(document.lines):
        return Rows(rows.values[:-1], rows.lines[:-1])
    return rows


def _compiled_rows(document: Document, first_line: int) -> Rows | None:
    """The fastest path. Loading numba costs as much as 5,000 files gain, so it waits until numba is there."""
    data = document.data
    if "numba" not in sys.modules or len(data) > MAX_LINE_CHARACTERS or not data.isascii() or b"\r" in data:
        return None
    from .two_columns import parse

    values = parse(data, first_line - 1)
    return None if values is None else Rows(values, range(first_line, first_line + len(values)))


def has_cut_number(rates: Floats) -> bool:
    """Whether the last rate looks as if it lost its exponent where the file was cut."""
    return len(rates) > 2 and bool(0 < rates[-1] < 1e-9 * rates[-2])


def _is_cut(line: str) -> bool:
    """Whether a line is the start of a row of two numbers."""
    start = numbers(line.rstrip("+-").rstrip("eEdD"))
    return start is not None and len(start) <= 2
