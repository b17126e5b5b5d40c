"""Which earthquake an STF belongs to, and what agencies' metadata adds to its origin."""

from collections.abc import Collection, Mapping, Sequence
from datetime import timedelta

from stfdb.ingest.events.assignment import Member, assign_events
from stfdb.ingest.events.completion import Completer
from stfdb.ingest.records import EventRecord, Origin, Source

from ..schema.records import ORIGIN_COLUMNS, Entry, header_of, origin_of, origin_row
from ..store.arrow import from_rows
from .writer import Row, Writer

_NEIGHBOURS = f"""
    SELECT stf_id, catalog, event_id, mw, {", ".join(ORIGIN_COLUMNS)}
    FROM stored.stfs
    WHERE event_id IS NOT NULL AND (
        origin_date IN (SELECT unnest($days)::DATE)
        OR event_id IN (SELECT unnest($events))
        OR list_has_any(agency_ids, $aliases)
    )
"""
_INCOMPLETE = """
    SELECT * FROM stored.stfs
    WHERE event_id IS NOT NULL AND (
        header_json IS NOT NULL OR origin_time IS NULL OR latitude IS NULL OR depth_km IS NULL
        OR rake_deg IS NULL
    )
"""


class Origins:
    """The stored event metadata, and what follows from it for STFs."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._completer: Completer | None = None

    def store(self, events: Mapping[str, Sequence[EventRecord]], whole: Collection[str]) -> bool:
        """Store each file's events, and say whether anything changed. `whole` files lose their other rows."""
        if not events:
            return False
        held = {
            (row["format"], row["record_key"]): row for row in self._writer.read("event_metadata").to_pylist()
        }
        rows = {key: row for key, row in held.items() if row["input_path"] not in whole}
        for path, records in events.items():
            rows |= {(event.source.format, event.key): _metadata_row(event, path) for event in records}
        if rows == held:
            return False
        table = from_rows("event_metadata", [row for _, row in sorted(rows.items())])
        self._writer.replace_table("event_metadata", table)
        self._completer = None
        return True

    def outdated(self) -> list[Row]:
        """The stored STFs to which the metadata now gives another origin."""
        rows = self._writer.query(_INCOMPLETE)
        return [row for row in rows if self._complete(header_of(row), row["mw"]) != origin_of(row)]

    def place(self, entries: Sequence[Entry]) -> list[Entry]:
        """The entries with completed origins, and with the ids of their earthquakes."""
        # Matching prefers the magnitude in a header, so only the others are measured.
        magnitudes = [entry.record.origin.catalog_mw or entry.record.mw for entry in entries]
        new = [
            Member(e.record.stf_id, e.record.catalog, self._complete(e.record.origin, mw), mw, e.event_id)
            for e, mw in zip(entries, magnitudes, strict=True)
        ]
        event_ids = assign_events(new, self._neighbours(new))
        return [
            entry._replace(origin=member.origin, event_id=event_id)
            for entry, member, event_id in zip(entries, new, event_ids, strict=True)
        ]

    def _complete(self, origin: Origin, mw: float) -> Origin:
        if None not in (origin.origin_time, origin.latitude, origin.depth_km, origin.rake_deg):
            return origin
        self._completer = self._completer or Completer(self._stored())
        return self._completer.complete(origin, mw)

    def _stored(self) -> list[EventRecord]:
        return [
            EventRecord(
                row["record_key"],
                origin_of(row),
                Source(row["source_file"], row["format"], row["source_sha256"]),
            )
            for row in self._writer.read("event_metadata").to_pylist()
        ]

    def _neighbours(self, new: Sequence[Member]) -> list[Member]:
        if not self._writer.manifest.of("stfs"):
            return []
        days = {member.origin.origin_date for member in new}
        aliases = {alias for member in new for alias in member.origin.agency_ids}
        rows = self._writer.query(
            _NEIGHBOURS,
            days={day + timedelta(days=shift) for day in days if day for shift in (-1, 0, 1)},
            events={member.event_id or member.stf_id for member in new} | {m.stf_id for m in new} | aliases,
            aliases=aliases,
        )
        return [Member(r["stf_id"], r["catalog"], origin_of(r), r["mw"], r["event_id"]) for r in rows]


def _metadata_row(event: EventRecord, input_path: str) -> Row:
    source = event.source
    return (
        {"title": None, "reader_version": None}
        | origin_row(event.origin)
        | {
            "record_key": event.key,
            "format": source.format,
            "source_file": source.source_file,
            "source_sha256": source.sha256,
            "input_path": input_path,
        }
    )
