"""A table that gives `.newstf` names (`stf_id`) their preferred ComCat ids: aliases and nothing else."""

from collections.abc import Iterator

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import quoted
from ...records import EventRecord, Origin
from .fields import EventEntry, comcat_id
from .tables import table_header, table_records

FORMAT = "id_map_csv"
_REQUIRED = ("stf_id", "comcat_preferred_id")


def matches(document: Document) -> bool:
    return table_header(document, _REQUIRED) is not None


def read(document: Document, options: ReadOptions) -> Iterator[EventRecord | ReadError]:
    source = document.source(FORMAT)

    def record(entry: EventEntry, row: dict[str, str]) -> EventRecord:
        own, preferred = comcat_id(row["stf_id"]), row["comcat_preferred_id"].lower()
        if not own:
            raise entry.error(
                f"{quoted(row['stf_id'])} is not the name of a .newstf file, such as 10004u1y. Correct it."
            )
        return EventRecord(own, Origin(agency_ids=tuple(dict.fromkeys((preferred or own, own)))), source)

    return table_records(document, _REQUIRED, record)
