"""A table of Global CMT moment tensors: time, place and the six components, in any one unit."""

from collections.abc import Iterator

from ...files.document import Document
from ...options import ReadOptions
from ...records import EventRecord
from .fields import TENSOR_COLUMNS, comcat_id, table_header, table_rows

FORMAT = "tensor_csv"
_REQUIRED = ("time", "latitude", "longitude", *TENSOR_COLUMNS)


def matches(document: Document) -> bool:
    return table_header(document, _REQUIRED) is not None


def read(document: Document, options: ReadOptions) -> Iterator[EventRecord]:
    source = document.source(FORMAT)
    for entry, row in table_rows(document, _REQUIRED):
        when = entry.time(row["time"])
        hypocentre = row["latitude"], row["longitude"], row.get("depth")
        origin = entry.origin(when, *hypocentre, row.get("mag"), "", [comcat_id(row.get("stf_id", ""))])
        origin = entry.with_tensor(origin, [row[name] for name in TENSOR_COLUMNS])
        unnamed = f"{when.isoformat()} {origin.latitude} {origin.longitude}"
        yield EventRecord(next(iter(origin.agency_ids), unnamed), origin, source)
