"""How a table is laid out in text: its separator, its headings and where its numbers start."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from .headings import Heading
from .notes import COLUMN_NOTE
from .numbers import number
from .units import kind_of

_DELIMITERS = ("\t", ";", "|", ",", None)  # None is any run of blanks
_MARKERS = ("#", "%", "!", "//", "```")
_MAX_PREAMBLE_LINES = 500
_PUNCTUATED = re.compile(
    r"[+−-]?\d[\d.,'’\xa0\u202f]{0,400}(?<=\d)(?:[eEdD][+-]?\d+)?|[+−-]?\d{1,3}(?: \d{3})+(?:[.,]\d+)?"
)
_SENTENCE = re.compile(
    r"(?i)[^,;|\t(\[]*(?:=|:(?! 0))|units?\b|(?:[^\s,;|]+ ){1,2}(?:in|is|are|of|x) [^,;|\t]*$"
)
_HEADING = re.compile(
    r'"[^"]*"|(?:moment[ ]rate|source[ ]time[ ]function|[^\s(\[]+)(?:\s*(?:\([^()]*\)|\[[^\[\]]*\]))?'
    r"|\([^()]*\)|\[[^\[\]]*\]",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class TableLayout:
    """Where a table's cells are."""

    delimiter: str | None
    first_row: int  # an index into the lines
    headings: list[Heading]  # one a column, empty where the file names none
    numeric: list[int]  # the columns that hold numbers
    header_rows: tuple[int, ...]  # the indices of the headings' line, and of the units' if there is one


def is_comment(line: str) -> bool:
    """Whether a whole line is a comment. A spreadsheet's "#N/A" is a cell."""
    return line.lstrip(' \t"').startswith(_MARKERS) and not line.lstrip().startswith(
        ("#N/A", "#VALUE", "#DIV")
    )


def split_row(line: str, delimiter: str | None) -> list[str]:
    """A row's cells without a trailing comment; none for a comment or an empty row."""
    if is_comment(line):
        return []
    if '"' in line:
        cells = _cells(line, delimiter)
    else:
        cells = _cells(re.split(r"\s(?:[#%!]\s|#(?![A-Z])|//)", line, maxsplit=1)[0], delimiter)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def find_layout(lines: list[str], delimiters: tuple[str | None, ...] = _DELIMITERS) -> TableLayout | None:
    """The layout, or None if the lines are not a table of numbers."""
    body = [
        line for line in lines[:2000] if re.search(r"\d", line) and not line.lstrip().startswith(_MARKERS)
    ]
    body = body[len(body) // 2 :]
    sample = [line[:10_000] for line in body[:: max(len(body) // 15, 1)]]
    shapes = {delimiter: _usual_shape(sample, delimiter) for delimiter in delimiters}
    delimiter = max(delimiters, key=lambda d: _merit(shapes[d], d))
    width, numeric = shapes[delimiter]
    if not numeric:
        return None
    top = lines[:_MAX_PREAMBLE_LINES]
    full = list(
        islice((i for i, line in enumerate(top) if {*numeric} <= {*_numeric(split_row(line, delimiter))}), 6)
    )
    if not full:
        return None
    header_rows, headings = _header(top[: full[-1]], full, delimiter, width)
    header = max(header_rows, default=-1)
    first = next(i for i in full if i > header)
    # A damaged first row is part of the table, so that it is reported and not taken for a title.
    for i in range(first - 1, header, -1):
        if row := split_row(top[i], delimiter):
            found = _numeric(row)
            if not (found and (header >= 0 or len(row) == width) and found[0] in numeric):
                break
            first = i
    return TableLayout(delimiter, first, headings or [Heading()] * width, numeric, header_rows)


def _header(
    lines: list[str], full: list[int], delimiter: str | None, width: int
) -> tuple[tuple[int, ...], list[Heading]]:
    """The indices of the header's lines, and its headings; none of either if there is no header.

    The header is the line that best names time and rate, even below a few rows of numbers (`full`), or
    else the last line of text with a cell for each column. A line of units may follow it.
    """
    candidates = {
        i: row for i, line in enumerate(lines) if i not in full and (row := _headings(line, delimiter, width))
    }

    for i, row in list(candidates.items()):  # most comments only happen to have a word for each column
        is_header = width == 1 or any(h.is_time or h.is_index for h in row) or all(map(_is_unit, row))
        if is_comment(lines[i]) and not is_header:
            del candidates[i]

    def merit(i: int) -> tuple[bool, int, bool, int]:
        row = candidates[i]
        known = any(h.is_time or h.is_index for h in row) + any(h.quantity or h.has_rate_unit for h in row)
        return any(h.name for h in row), known, any(h.is_time and h.name for h in row), i

    def is_plain(i: int) -> bool:
        cells = split_row(lines[i], delimiter)
        return i < full[0] and bool(cells) and not _numeric(cells)

    header = max((i for i in candidates if merit(i)[1] or is_plain(i)), key=merit, default=-1)
    if header < 0:
        return (), []
    headings = candidates[header]
    below = next((i for i in candidates if header < i < min(j for j in full if j > header)), None)
    if below is None or not (any(map(_is_unit, candidates[below])) or (merit(header)[1] and is_plain(below))):
        return (header,), headings
    units = [cell.written for cell in candidates[below]] + [""] * len(headings)
    return (header, below), [heading.with_unit(unit) for heading, unit in zip(headings, units, strict=False)]


def _cells(line: str, delimiter: str | None) -> list[str]:
    if '"' in line:
        text = line if delimiter else " ".join(line.split())
        try:
            return [
                c.strip() for c in next(csv.reader([text], delimiter=delimiter or " ", skipinitialspace=True))
            ]
        except csv.Error:
            return [line]
    return [cell.strip() for cell in line.split(delimiter)]


def _numeric(cells: list[str]) -> tuple[int, ...]:
    return tuple(i for i, cell in enumerate(cells) if number(cell) is not None or _PUNCTUATED.fullmatch(cell))


def _usual_shape(sample: list[str], delimiter: str | None) -> tuple[int, list[int]]:
    """The commonest count of cells, and the columns that are numbers in at least half of the rows."""
    rows = [split_row(line, delimiter) for line in sample]
    if not rows:
        return 0, []
    width = Counter(map(len, rows)).most_common(1)[0][0]
    counts = Counter(i for row in rows for i in _numeric(row[:width]))
    return width, sorted(i for i, count in counts.items() if 2 * count >= len(rows))


def _merit(shape: tuple[int, list[int]], delimiter: str | None) -> tuple[int, ...]:
    """Tabs, semicolons and bars separate if they give two numbers; else most numbers, then least text."""
    width, numeric = shape
    is_clean = len(numeric) > 1 and (delimiter in ("\t", ";", "|") or width == len(numeric))
    is_certain = is_clean and delimiter in ("\t", ";", "|")
    return is_certain, is_clean, is_clean and delimiter != ",", len(numeric), -width


def _headings(line: str, delimiter: str | None, width: int) -> list[Heading] | None:
    """A line as the headings of `width` columns, if it can be split into so many."""
    line = re.sub(r"^\s*(?:[#%!]+|//) *(?:columns?\s*:\s*)?", "", line[:10_000], flags=re.IGNORECASE)
    if delimiter != ";" and line.startswith(";"):  # a comment, as IDL writes them
        line = line.lstrip("; ")
    if delimiter == "\t" and line.count("\t") == width:
        line = line.removeprefix("\t")
    if _SENTENCE.match(line) or (COLUMN_NOTE.match(line) and ":" in line):
        return None
    words = _cells(line, None) if delimiter is None else []
    delimited = _cells(line, delimiter) if delimiter else []
    if width == 1 < len(delimited) and Heading.of(delimited[0]).is_time:  # the other columns are empty
        return [Heading.of(cell) for cell in delimited]
    for cells in (
        list(delimited),
        [cell.strip('"') for cell in _HEADING.findall(line)] if not re.search("[,;]", line) else [],
        re.split(r"\s{2,}|\t", line.strip()),
        re.split("[,;]", line),
        units if all(map(kind_of, units := line.split(maxsplit=1))) else [],
        words if words[:1] and Heading.of(words[0]).is_time and not re.search(r"\s[(\[]", line) else [],
    ):
        while len(cells) > width and not cells[-1]:
            cells.pop()
        if len(cells) == width and any(cells):
            return [Heading.of(cell) for cell in cells]
    if len(delimited) > width > 1:  # the last columns are mostly empty
        return [Heading.of(cell) for cell in delimited]
    return None


def _is_unit(heading: Heading) -> bool:
    """Whether a cell is a unit and nothing else. A bare "1e18" is more likely a sample in a damaged row."""
    looks_so = kind_of(heading.unit) or heading.written.startswith(("(", "["))
    return bool(looks_so) and not heading.name and number(heading.written) is None
