"""Store records: skip the unchanged, replace the changed, and refuse those that claim another's id."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pyarrow.compute as pc

from stfdb.ingest.readers.models.merge import disagreement, is_model, merge_model
from stfdb.ingest.records import Rejection, StfRecord

from ..reports import IngestReport
from ..schema.records import Entry, content_sha256, header_of, sources_of, to_record, to_tables
from ..store.batches import MAX_MEMBERS, MAX_SAMPLES, add_batch, drop_members
from .origins import Origins
from .trail import Link, Trail
from .writer import Row, Writer

# In these an id names the earthquake or model itself, so a different file with that id is a new version.
PUBLIC_CATALOGS = ("scardec", "scardec_optimal", "usgs", "usgs_2019", "srcmod")


@dataclass(frozen=True)
class Offer:
    """An STF and the files that gave it. With `overwrite` it replaces a stored one, whatever that is."""

    entry: Entry
    links: tuple[Link, ...]
    overwrite: bool

    @property
    def record(self) -> StfRecord:
        return self.entry.record

    @cached_property
    def content_sha256(self) -> str:
        return content_sha256(self.record)

    @property
    def place(self) -> str:
        """Its first file, or the member of an archive."""
        path = self.links[0].input_path if self.links else ""
        return path if path.endswith(self.entry.label) else self.entry.label

    def after(self, earlier: StfRecord) -> "Offer":
        """With the other files of its finite-fault model."""
        merged = merge_model([earlier, self.record])
        return replace(self, entry=self.entry._replace(record=merged, origin=merged.origin))


class Loader:
    """Takes records one at a time and stages them in batches, so that memory stays bounded."""

    def __init__(self, writer: Writer, event_ids: Mapping[str, str | None] | None = None) -> None:
        self.report = IngestReport()
        self.rejections: list[tuple[str, Rejection]] = []
        self.changed_catalogs: set[str] = set()
        self.origins, self.trail = Origins(writer), Trail(writer)
        self._writer = writer
        self._former_event_ids = event_ids or {}
        self._waiting: dict[str, list[Offer]] = defaultdict(list)
        self._waiting_samples: dict[str, int] = defaultdict(int)
        self._models: dict[str, Offer] = {}
        self._claimed: dict[str, tuple[str, str]] = {}  # id: the content and place of the file that has it

    def add(self, offer: Offer) -> None:
        if not is_model(offer.record):
            self._queue(offer)
        elif (held := self._models.setdefault(offer.record.stf_id, offer)) is offer:
            return
        elif (cause := disagreement(held.record, offer.record)) or _has_rival_file(held.record, offer.record):
            self._refuse(offer, held.place, cause)
        else:
            merged = replace(offer.after(held.record), links=held.links + offer.links)
            self._models[offer.record.stf_id] = merged

    def reject(self, input_path: str, rejection: Rejection) -> None:
        self.rejections.append((input_path, rejection))
        self.report.rejected.append(rejection)

    def finish(self, *, has_new_metadata: bool) -> None:
        """Stage all that still waits. Stored STFs that new metadata completes are stored again."""
        for offer in self._models.values():
            self._queue(offer)
        for catalog in sorted(self._waiting):
            self._flush(catalog)
        self.trail.save()
        outdated: dict[str, list[Row]] = defaultdict(list)
        for row in self.origins.outdated() if has_new_metadata else ():
            outdated[row["catalog"]].append(row)
        for catalog, rows in outdated.items():
            for start in range(0, len(rows), MAX_MEMBERS):
                self._store(catalog, self._stored_entries(rows[start : start + MAX_MEMBERS]))

    def _queue(self, offer: Offer) -> None:
        catalog = offer.record.catalog
        self._waiting[catalog].append(offer)
        self._waiting_samples[catalog] += len(offer.record.time_s)
        if len(self._waiting[catalog]) >= MAX_MEMBERS or self._waiting_samples[catalog] >= MAX_SAMPLES:
            self._flush(catalog)

    def _flush(self, catalog: str) -> None:
        waiting = self._waiting.pop(catalog)
        del self._waiting_samples[catalog]
        ids = {offer.record.stf_id for offer in waiting}
        held: dict[str, Row] = {}
        if self._writer.manifest.of("stfs", catalog):
            rows = self._writer.query("FROM stored.stfs WHERE stf_id IN (SELECT unnest($ids))", ids=ids)
            held = {row["stf_id"]: row for row in rows}
        self.trail.recall(catalog, ids)
        judged = (self._judge(offer, held.get(offer.record.stf_id)) for offer in waiting)
        if accepted := [entry for entry in judged if entry]:
            self._store(catalog, accepted)
            self.changed_catalogs.add(catalog)
            self.report.flags.update(flag for entry in accepted for flag in entry.record.flags)

    def _judge(self, offer: Offer, row: Row | None) -> Entry | None:
        """The entry to store, if any."""
        stf_id, claim = offer.record.stf_id, (offer.content_sha256, offer.place)
        if earlier := self._claimed.get(stf_id):
            if earlier[0] == claim[0]:
                self.report.unchanged += 1
                self._link(offer, is_added=True)
            else:
                self._refuse(offer, earlier[1])
            return None
        is_merged = False
        if row and not offer.overwrite and claim[0] != row["content_sha256"]:
            stored = self._stored_entries([row])[0].record if is_model(offer.record) else None
            model = stored if stored and is_model(stored) else None
            cause = disagreement(model, offer.record) if model else None
            if cause or self._is_rival(offer, row, model):
                holder = next(
                    (link.input_path for link in self.trail.of(stf_id)), row["source_file"] or stf_id
                )
                self._refuse(offer, f"{holder}, ingested earlier", cause, "pass --replace, ")
                return None
            if model:
                offer, is_merged = offer.after(model), True
        self._claimed[stf_id] = claim
        is_unchanged = row is not None and offer.content_sha256 == row["content_sha256"]
        self._link(offer, is_added=is_unchanged or is_merged)
        if row is None:
            self.report.added += 1
            return offer.entry._replace(
                event_id=self._former_event_ids.get(stf_id), content_sha256=offer.content_sha256
            )
        if is_unchanged:
            self.report.unchanged += 1
            return None
        self.report.replaced += 1
        return offer.entry._replace(event_id=row["event_id"], content_sha256=offer.content_sha256)

    def _is_rival(self, offer: Offer, row: Row, model: StfRecord | None) -> bool:
        """Whether the offer is a different file with the stored STF's id, and not a new version of it."""
        paths = {link.input_path for link in self.trail.of(row["stf_id"])}
        if row["catalog"] in PUBLIC_CATALOGS or any(link.input_path in paths for link in offer.links):
            return False
        if model:
            return _has_rival_file(model, offer.record)
        held = {source.sha256 for source in sources_of(row)}
        return not held or held != {source.sha256 for source in offer.record.sources}

    def _link(self, offer: Offer, *, is_added: bool) -> None:
        """Note the offer's files, beside those that already hold the STF or in their place."""
        stf_id = offer.record.stf_id
        links = self.trail.joined(stf_id, offer.links) if is_added else offer.links
        self.trail.set(stf_id, (link._replace(content_sha256=offer.content_sha256) for link in links))

    def _store(self, catalog: str, entries: Sequence[Entry]) -> None:
        entries = self.origins.place(sorted(entries, key=lambda entry: entry.record.stf_id))
        drop_members(self._writer.draft, catalog, [entry.record.stf_id for entry in entries])
        add_batch(self._writer.draft, catalog, to_tables(entries))

    def _stored_entries(self, rows: Sequence[Row]) -> list[Entry]:
        """Stored STFs as their files gave them."""
        ids = [row["stf_id"] for row in rows]
        query = "SELECT * FROM stored.{} WHERE stf_id IN (SELECT unnest($ids)) ORDER BY stf_id, {}"
        samples = self._writer.table(query.format("stf_samples", "time_s"), ids=ids)
        cells = self._writer.table(query.format("subfaults", "subfault_index"), ids=ids)
        entries = []
        for row in rows:
            is_own = pc.field("stf_id") == row["stf_id"]
            record = to_record(row, samples.filter(is_own), cells.filter(is_own), header_of(row))
            entries.append(Entry(record, record.origin, row["event_id"], row["parameters_json"]))
        return entries

    def _refuse(self, offer: Offer, holder: str, cause: str | None = None, way_out: str = "") -> None:
        evidence = f" ({cause})" if cause else ""
        reason = (
            f"its id {offer.record.stf_id} belongs to a different file, {holder}{evidence}. "
            f"To load this one, {way_out}rename it, or choose another --catalog."
        )
        self.reject(offer.links[0].input_path if offer.links else "", Rejection(offer.entry.label, reason))


def _has_rival_file(held: StfRecord, record: StfRecord) -> bool:
    """Whether the record comes from a file of a format that is held, but with other contents."""
    checksums = {source.format: source.sha256 for source in held.sources}
    return any(checksums.get(source.format, source.sha256) != source.sha256 for source in record.sources)
