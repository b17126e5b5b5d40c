"""A table with one earthquake a row: ComCat's CSV export, or the text format of an FDSN event service."""

import re
from collections.abc import Iterator

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...records import EventRecord
from .fields import EventEntry, record_key
from .tables import hypocentre_cells, table_header, table_records

FORMAT = "comcat_csv"
FDSN_FORMAT = "fdsn_text"

_REQUIRED = ("time", "latitude", "longitude", "mag")
_AGENCY_ID = re.compile(r"[a-z]+\d\w*|\d+[a-z]\w*", re.IGNORECASE)


def matches(document: Document) -> bool:
    return table_header(document, _REQUIRED) is not None


def read(document: Document, options: ReadOptions) -> Iterator[EventRecord | ReadError]:
    comcat, fdsn = document.source(FORMAT), document.source(FDSN_FORMAT)

    def record(entry: EventEntry, row: dict[str, str]) -> EventRecord:
        # A data centre numbers events itself, and lists the ids that their contributor gave them.
        contributed = (id_.strip() for id_ in row.get("contributorid", "").split(","))
        ids = [row.get("id", "").removesuffix(".0"), *filter(_AGENCY_ID.fullmatch, contributed)]
        when, hypocentre = entry.time(row["time"]), hypocentre_cells(entry, row)
        origin = entry.origin(when, *hypocentre, row["mag"], row.get("place", ""), ids)
        return EventRecord(record_key(origin), origin, fdsn if "contributorid" in row else comcat)

    return table_records(document, _REQUIRED, record)
