"""Tables of earthquakes: a header that names the columns, then one row an earthquake."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence

from ...errors import ReadError
from ...files.document import Document
from ...records import EventRecord
from .fields import EventEntry, each_record

_UNIT = re.compile(r"\s*(?:[(\[](?:utc|km|°|deg|degrees?)[)\]]|/\s*km)$")
_SYNONYMS = {
    "lat": "latitude",
    "lon": "longitude",
    "depth_km": "depth",
    **dict.fromkeys(("depth/m", "depth_(m)", "depth_[m]", "depth(m)", "depth[m]"), "depth_m"),
    "magnitude": "mag",
    **dict.fromkeys(("eventid", "event_id"), "id"),
    **dict.fromkeys(("eventlocationname", "event_location_name", "locationname", "location_name"), "place"),
    "contributor_id": "contributorid",
}
_MAX_TITLE_LINES = 30


def hypocentre_cells(entry: EventEntry, row: dict[str, str]) -> tuple[object, object, object]:
    """A row's latitude, longitude and depth in km."""
    depth_m = entry.number("depth in m", row.get("depth_m"), -1e5, 1e6)
    return row["latitude"], row["longitude"], row.get("depth") if depth_m is None else depth_m / 1000


def table_header(document: Document, required: Sequence[str]) -> tuple[int, str, list[str]] | None:
    """The line, delimiter and column names of a header near the top that has the required columns."""
    if required[-1].partition("_")[0] not in document.head[:8192].lower():
        return None
    for line, text in enumerate(document.head.split("\n", _MAX_TITLE_LINES)[:_MAX_TITLE_LINES], 1):
        for delimiter in ",;\t|":
            names = [
                _UNIT.sub("", " ".join(cell.split()).strip(" \"'#")) for cell in text.lower().split(delimiter)
            ]
            names = [re.sub("[ -]", "_", name) for name in names]
            names = [_SYNONYMS[n] if n in _SYNONYMS and _SYNONYMS[n] not in names else n for n in names]
            if set(required) <= set(names):
                return line, delimiter, names
    return None


def table_records(
    document: Document, required: Sequence[str], parse: Callable[[EventEntry, dict[str, str]], EventRecord]
) -> Iterator[EventRecord | ReadError]:
    """What `parse` makes of each row's cells, by column name. A row that is at fault gives its error."""
    header = table_header(document, required)
    if header is None:
        raise document.error(f"no header names the columns {', '.join(required)}. Add one.")
    first, delimiter, names = header
    if twice := [name for name in (*required, "depth", "id") if names.count(name) > 1]:
        raise document.error(f"two columns are named {twice[0]}. Remove or rename one.", first)
    width = max(index for index, name in enumerate(names, 1) if name)

    def record(row: tuple[int, str]) -> EventRecord | None:
        entry = EventEntry(document, row[0])
        try:
            cells = [cell.strip() for cell in _cells(row[1], delimiter)]
        except csv.Error as error:
            raise entry.error(f"{error}. Mend or remove the row.") from None
        if not any(cells):
            return None
        if len(cells) < width or any(cells[len(names) :]):
            raise entry.error(f"the row has {len(cells)} cells, and the header {width}. Mend or remove it.")
        return parse(entry, dict(zip(names, cells, strict=False)))

    found = list(each_record(document, _rows(document.lines, first), record))
    if not found:
        raise document.error("the table has a header but no earthquakes.", first)
    return iter(found)


def _rows(lines: list[str], header_line: int) -> Iterator[tuple[int, str]]:
    """Each row's line number and text, without comments and repeats of the header.

    A quoted cell can hold one line break. A quote that stays open for longer costs only its own row.
    """
    index = header_line
    while index < len(lines):
        first, text = index + 1, lines[index]
        index += 1
        if text.count('"') % 2 and index < len(lines) and lines[index].count('"') % 2:
            text, index = f"{text}\n{lines[index]}", index + 1
        if text != lines[header_line - 1] and not text.lstrip().startswith(("#", "```")):
            yield first, text


def _cells(row: str, delimiter: str) -> list[str]:
    return next(csv.reader(io.StringIO(row), delimiter=delimiter, skipinitialspace=True), [])
