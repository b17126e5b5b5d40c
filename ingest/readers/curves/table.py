"""A user's own table of time and moment rate, as text, CSV or TSV."""

import re
from collections.abc import Iterator

import numpy as np

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.columns import choose_columns, table_record
from ...parsing.numbers import number, numbers, quoted
from ...parsing.rows import Rows, lines_from, plain_rows, without_cut_number
from ...parsing.table_layout import TableLayout, find_layout, split_row
from ...parsing.units import unit_in
from ...records import StfRecord

FORMAT = "table"

# By decimal mark: a number whose thousands are grouped by the other mark, a blank or an apostrophe.
_GROUPED = {
    mark: re.compile(rf"[+−-]?[1-9]\d{{0,2}}(?:[{other}'’ \xa0\u202f]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}


def matches(document: Document) -> bool:
    head = document.head
    if not head or re.match(r"\s*(?:[{<]|\[\s*[\[{\d])", head):  # JSON or XML
        return False
    return (
        find_layout(head.split("\n") if len(document.data) < 30_000 else document.text[: 2**21].split("\n"))
        is not None
    )


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    lines = lines_from(document, 1)
    layout = find_layout(lines)
    if layout is None:
        raise document.error("no table of numbers was found.")
    time, rate = choose_columns(document, layout.headings, layout.numeric, options)
    columns = [rate] if time is None else [time, rate]
    body = lines[layout.first_row :]
    rows = None if options.decimal == "," else plain_rows(body, layout.first_row + 1, layout.delimiter)
    if rows is not None and rows.values.shape[1] > max(columns):
        rows = Rows(rows.values[:, columns], rows.lines)
    else:
        rows = _careful_rows(document, body, layout, columns, options.decimal)
    rows = without_cut_number(document, rows)
    yield table_record(
        document,
        FORMAT,
        options,
        None if time is None else rows.values[:, 0],
        rows.values[:, -1],
        time_unit=None if time is None else layout.headings[time].unit,
        rate_unit=layout.headings[rate].unit or unit_in("\n".join(lines[: layout.first_row])),
        lines=rows.lines,
    )


def _careful_rows(
    document: Document, body: list[str], layout: TableLayout, columns: list[int], mark: str | None
) -> Rows:
    """The chosen columns, cell by cell."""
    cells, places = [], []
    width = len(layout.headings)
    for place, line in enumerate(body, layout.first_row + 1):
        row = split_row(line, layout.delimiter)
        if not row:
            continue
        if layout.delimiter is None and len(row) < width and len(apart := numbers(line) or []) == width:
            row = [repr(value) for value in apart]  # fixed-width fields that touch
        is_partial = len(row) <= max(columns) or re.search(r"\d[eEdD][+-]?$", row[max(columns)])
        if is_partial and place == len(document.lines) and number(row[0]) is not None:
            break  # the file was cut within its last row
        # A cell too many or too few would shift the columns, unless what follows them is text.
        is_shifted = (
            len(row) != width
            and layout.delimiter in (None, ",")
            and (
                any(number(cell) is not None for cell in row[width:])
                or (layout.delimiter is None and len(row) <= layout.numeric[-1])
            )
        )
        if is_shifted:
            raise document.error(
                f"expected {width} columns, found {len(row)} in {quoted(line)}. Mend or remove the line.",
                place,
            )
        cells.append([row[column] if column < len(row) else "" for column in columns])
        places.append(place)
    mark = mark or _decimal_mark(document, cells, places)
    values = np.empty((len(cells), len(columns)))
    for i, row in enumerate(cells):
        for j, cell in enumerate(row):
            value = _value(cell, mark)
            if value is None:
                what = "moment rate" if j == len(columns) - 1 else "time"
                raise document.error(f"the {what} {_fault(cell, mark)}", places[i])
            values[i, j] = value
    return Rows(values, places)


def _fault(cell: str, mark: str) -> str:
    """Why a cell has no value, and the way out."""
    if not cell:
        return "is missing. Mend or remove the line."
    if _value(cell, "," if mark == "." else ".") is not None:
        return f"is {quoted(cell)}, but the table's decimal mark is {mark!r}. Use one mark throughout."
    advice = "Give time in seconds since the origin" if ":" in cell else "Mend or remove the line"
    return f"is {quoted(cell)}, not a number. {advice}."


def _value(cell: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^\d+−{mark}-]", "", cell)
    elif mark == "," and "." in cell:
        return None
    return number(cell.replace(mark, "."))


def _decimal_mark(document: Document, cells: list[list[str]], places: list[int]) -> str:
    """The mark of the first number that can be read in only one way."""
    doubtful = None
    for row, place in zip(cells, places, strict=True):
        for cell in row:
            if "," in cell or "." in cell:
                as_point, as_comma = _value(cell, "."), _value(cell, ",")
                if (as_point is None) != (as_comma is None):
                    return "," if as_point is None else "."
                if as_point is not None and "," in cell:
                    doubtful = doubtful or (cell, place)
    if doubtful:
        raise document.error(
            f"the comma in {quoted(doubtful[0])} could mark decimals or thousands. "
            "Give --decimal ',' or --decimal '.'.",
            doubtful[1],
        )
    return "."
