"""ComCat's CSV export: one earthquake a row."""

from collections.abc import Iterator

from ...files.document import Document
from ...options import ReadOptions
from ...records import EventRecord
from .fields import table_header, table_rows

FORMAT = "comcat_csv"
_REQUIRED = ("time", "latitude", "longitude", "mag")


def matches(document: Document) -> bool:
    return table_header(document, _REQUIRED) is not None


def read(document: Document, options: ReadOptions) -> Iterator[EventRecord]:
    source = document.source(FORMAT)
    for entry, row in table_rows(document, _REQUIRED):
        when = entry.time(row["time"])
        hypocentre = row["latitude"], row["longitude"], row.get("depth")
        origin = entry.origin(when, *hypocentre, row["mag"], row.get("place", ""), [row.get("id", "")])
        unnamed = f"{when.isoformat()} {origin.latitude} {origin.longitude}"
        yield EventRecord(next(iter(origin.agency_ids), unnamed), origin, source)
