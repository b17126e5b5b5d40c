"""The cells of a table in text, read as numbers with one decimal mark."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..files.document import Document
from ..limits import MAX_CELLS
from ..options import ReadOptions
from .headings import Heading
from .numbers import number, numbers, quoted
from .rows import has_cut_number, lines_from, plain_rows
from .table import BLANKS, MISSING, ArrayTable, Column, Table
from .table_layout import TableLayout, find_layout, is_comment, split_row

# By decimal mark: a number whose thousands are grouped by the other mark, a blank or an apostrophe.
_GROUPED = {
    mark: re.compile(rf"[+−-]?[1-9]\d{{0,2}}(?:[{other}'’ \xa0\u202f]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, other in (".,", ",.")
}
_MIN_ROW_SAMPLES = 8  # a shorter row of rising numbers could be chance


class TextTable:
    """A `Table` from lines of text. If `is_open_ended`, no line break follows the last, so it may be cut."""

    def __init__(
        self, document: Document, lines: list[str], layout: TableLayout, mark: str | None, is_open_ended: bool
    ) -> None:
        self._document, self._layout, self._mark = document, layout, mark
        self._faults: dict[int, str] = {}  # of whole rows
        self._rows: list[list[str]] = []
        self._values = np.empty(0)  # all the rows, if they are nothing but plain numbers
        self.headings, self.numeric = list(layout.headings), list(layout.numeric)
        self.notes = [line for i, line in enumerate(lines[: layout.first_row]) if i not in layout.header_rows]
        end = len(lines)
        while end > layout.first_row + 1 and self._is_footer(lines[end - 1]):
            end -= 1
        self.notes += lines[end:]
        self._body = lines[layout.first_row : end]
        self._is_open_ended = is_open_ended and end == len(lines)
        plain = None if mark == "," else plain_rows(self._body, layout.first_row + 1, layout.delimiter)
        self.lines: Sequence[int] | None
        if plain and plain.values.shape[1] == len(self.headings):
            n_rows = len(plain.lines) - (self._is_open_ended and has_cut_number(plain.values[:, -1]))
            self._values, self.lines = plain.values[:n_rows], plain.lines[:n_rows]
        else:
            self.lines = self._split()

    def numbers(self, columns: Sequence[int]) -> list[Column]:
        if self._values.size:
            return [Column(self._values[:, i]) for i in columns]
        cells = [self.texts(i) for i in columns]
        if self._mark != "," and not self._faults and not any("_" in "".join(column) for column in cells):
            with suppress(ValueError):
                return [Column(np.array(list(map(float, column)))) for column in cells]
        mark = self._mark or self._decimal_mark(cells)
        return [self._column(column, mark) for column in cells]

    def texts(self, column: int) -> list[str]:
        if self._values.size:
            return [
                split_row(line, self._layout.delimiter)[column] for line in self._body[: len(self._values)]
            ]
        return [row[column] if column < len(row) else "" for row in self._rows]

    def upright(self) -> Table:
        """The table, turned if its samples run along its rows. Then the first row is time."""
        n_rows, n_columns = len(self.lines or ()), len(self.numeric)
        has_labels = self.numeric == list(range(1, len(self.headings)))
        is_bare = n_columns == len(self.headings) > n_rows
        is_long = n_columns >= _MIN_ROW_SAMPLES or (is_bare and n_rows == 2)
        if self._layout.header_rows or n_rows < 2 or not (is_long and (has_labels or is_bare)):
            return self
        rows = np.array([column.values for column in self.numbers(self.numeric)]).T
        if not (is_bare and n_rows == 2) and not (np.diff(rows[0]) > 0).all():
            return self
        headings = [Heading.of(label) for label in self.texts(0)] if has_labels else [Heading()] * n_rows
        if has_labels and not (headings[0].unit or headings[0].is_index):  # a corner such as "event"
            headings[0] = headings[0] if headings[0].is_time else Heading(label="time")
        return ArrayTable(headings, list(rows), self.notes)

    def _is_footer(self, line: str) -> bool:
        """Whether a last line is a comment or words. A row with a damaged cell still starts as rows do."""
        row, first = split_row(line, self._layout.delimiter), self.numeric[0]
        if len(row) <= first:
            return not row or " " in row[0] or len(row[0]) > 20 or ":" in row[0]
        return bool(re.match(r"(?:\D*|\d+ )[^\W\d]{2}|[-=_*]{3}", row[first])) and number(row[first]) is None

    def _split(self) -> list[int]:
        """Split each line into cells, and return the line number of each row."""
        delimiter, width = self._layout.delimiter, len(self.headings)
        places: list[int] = []
        if len(self._body) * width > MAX_CELLS:
            raise self._document.error(f"the table has more than the limit of {MAX_CELLS:,} cells. Split it.")
        for place, line in enumerate(self._body, self._layout.first_row + 1):
            if is_comment(line):
                self.notes.append(line)
            elif row := split_row(line, delimiter):
                if delimiter is None and len(row) < width and len(apart := numbers(line) or []) == width:
                    row = [repr(value) for value in apart]  # fixed-width fields that touch
                if len(row) != width and self._is_shifted(row):
                    self._faults[len(places)] = (
                        f"expected {width} columns, found {len(row)} in {quoted(line)}. "
                        "Mend or remove the line."
                    )
                if not places:
                    self.notes += re.findall(r"\s[#%!].*", line)
                self._rows.append(row)
                places.append(place)
        if self._is_open_ended and self._is_last_row_cut():
            self._faults.pop(len(places) - 1, None)
            del self._rows[-1], places[-1]
        self._find_sparse_columns()
        self._read_margin()
        return places

    def _is_shifted(self, row: list[str]) -> bool:
        """A cell too many or too few would shift the columns, unless what follows them is text."""
        delimiter = self._layout.delimiter
        return delimiter in (None, ",") and (
            any(number(cell) is not None for cell in row[len(self.headings) :])
            or (delimiter is None and len(row) <= self.numeric[-1])
        )

    def _is_last_row_cut(self) -> bool:
        last = self.numeric[-1]
        if len(self._rows) < 2 or len(self._rows[-2]) <= last:
            return False
        before, row = self._rows[-2:]
        if len(row) <= last or re.search(r"\d[eEdD][+-]?$", row[last]):
            return True
        return has_cut_number(np.array([0, *(number(r[last].replace(",", ".")) or 0 for r in (before, row))]))

    def _find_sparse_columns(self) -> None:
        """The layout was judged from a sample of rows, which misses a short STF among longer ones."""
        for i in set(range(len(self.headings))) - set(self.numeric):
            cells = [cell.replace(",", ".") for cell in self.texts(i) if cell.lower() not in BLANKS][:20]
            if len(cells) > 2 and all(number(cell) is not None for cell in cells):
                self.numeric = sorted([*self.numeric, i])

    def _read_margin(self) -> None:
        """Take remarks to the right of the numbers as notes. A column that most rows fill is no remark."""
        lengths = sorted(map(len, self._rows)) or [0]
        start = max(lengths[len(lengths) // 2], self.numeric[-1] + 1)
        separator = " " if self._layout.delimiter is None else ": "
        for row in ([heading.written for heading in self.headings], *self._rows):
            if len(row) > start:
                self.notes.append(separator.join(filter(None, row[start:])))
        # A heading above nothing is no column, unless it is that of one STF among several.
        self.headings[lengths[-1] :] = [
            h for h in self.headings[lengths[-1] :] if h.has_rate_unit and h.name and not h.is_rate
        ]

    def _column(self, cells: list[str], mark: str) -> Column:
        values, faults = np.full(len(cells), np.nan), dict(self._faults)
        for row, cell in enumerate(cells):
            if (value := _value(cell, mark)) is None:
                faults.setdefault(row, _fault(cell, mark))
            elif row not in faults:
                values[row] = value
        return Column(values, faults)

    def _decimal_mark(self, columns: list[list[str]]) -> str:
        """The mark of the first number that can be read in only one way."""
        doubtful = None
        for place, *row in zip(self.lines or (), *columns, strict=True):
            for cell in row:
                if "," in cell or "." in cell:
                    as_point, as_comma = _value(cell, "."), _value(cell, ",")
                    if (as_point is None) != (as_comma is None):
                        return "," if as_point is None else "."
                    if as_point is not None and "," in cell:
                        doubtful = doubtful or (cell, place)
        if doubtful:
            raise self._document.error(
                f"the comma in {quoted(doubtful[0])} could mark decimals or thousands. "
                "Give --decimal ',' or --decimal '.'.",
                doubtful[1],
            )
        return "."


def text_table(document: Document, options: ReadOptions) -> Table:
    """The table in a text file."""
    lines = lines_from(document, 1)
    layout = find_layout(lines)
    if layout is None:
        raise document.error("no table of numbers was found.")
    is_open_ended = len(lines) == len(document.lines)
    return TextTable(document, lines, layout, options.decimal, is_open_ended).upright()


def _fault(cell: str, mark: str) -> str:
    """Why a cell has no value, and the way out."""
    if not cell:
        return MISSING
    if _value(cell, "," if mark == "." else ".") is not None:
        return f"is {quoted(cell)}, but the table's decimal mark is {mark!r}. Use one mark throughout."
    is_date = re.search(r":|\d[-/]\d+[-/]\d", cell)
    advice = "Give time in seconds since the origin" if is_date else "Mend or remove the line"
    return f"is {quoted(cell)}, not a number. {advice}."


def _value(cell: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^\d+−{mark}-]", "", cell)
    elif mark == "," and "." in cell:
        return None
    return number(cell.replace(mark, "."))
