"""A table of Global CMT moment tensors: time, place and the six components, in any one unit."""

from collections.abc import Iterator

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...records import EventRecord
from .fields import TENSOR_COLUMNS, EventEntry, comcat_id, record_key
from .tables import hypocentre_cells, table_header, table_records

FORMAT = "tensor_csv"
_REQUIRED = ("time", "latitude", "longitude", *TENSOR_COLUMNS)


def matches(document: Document) -> bool:
    return table_header(document, _REQUIRED) is not None


def read(document: Document, options: ReadOptions) -> Iterator[EventRecord | ReadError]:
    source = document.source(FORMAT)

    def record(entry: EventEntry, row: dict[str, str]) -> EventRecord:
        when, hypocentre = entry.time(row["time"]), hypocentre_cells(entry, row)
        origin = entry.origin(when, *hypocentre, row.get("mag"), "", [comcat_id(row.get("stf_id", ""))])
        origin = entry.with_tensor(origin, [row[name] for name in TENSOR_COLUMNS])
        return EventRecord(record_key(origin), origin, source)

    return table_records(document, _REQUIRED, record)
