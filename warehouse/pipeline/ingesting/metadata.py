"""The table of agencies' descriptions of earthquakes."""

from collections.abc import Collection, Mapping, Sequence

from stfdb.ingest.reading import READER_VERSION
from stfdb.ingest.records import EventRecord

from ...schema.records import origin_row
from ...store.arrow import from_rows
from ..writer import Row, Writer


def store_metadata(
    writer: Writer, events: Mapping[str, Sequence[EventRecord]], whole: Collection[str]
) -> None:
    """Store the records of each file, by its path. Files that were read `whole` lose their other rows."""
    if not events:
        return
    held = {(row["format"], row["record_key"]): row for row in writer.read("event_metadata").to_pylist()}
    rows = {key: row for key, row in held.items() if row["input_path"] not in whole}
    for path, records in events.items():
        rows |= {(event.source.format, event.key): _row(event, path) for event in records}
    if rows != held:
        writer.replace_table(
            "event_metadata", from_rows("event_metadata", [rows[key] for key in sorted(rows)])
        )


def _row(event: EventRecord, input_path: str) -> Row:
    return origin_row(event.origin) | {
        "record_key": event.key,
        "format": event.source.format,
        "source_file": event.source.source_file,
        "source_sha256": event.source.sha256,
        "input_path": input_path,
        "reader_version": READER_VERSION,
    }
