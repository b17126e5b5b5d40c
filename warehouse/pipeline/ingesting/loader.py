"""Store records: skip the unchanged, replace the changed, and refuse those that claim another's id."""

from collections import defaultdict
from collections.abc import Set
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace

from stfdb.ingest.readers.models.merge import disagreement, is_model, merge_model
from stfdb.ingest.reading import READER_VERSION
from stfdb.ingest.records import Rejection, StfRecord

from ...errors import WarehouseError
from ...reports import IngestReport
from ...schema.records import (
    UNASSIGNED,
    Entry,
    content_sha256,
    header_of,
    own_flags,
    sources_of,
    to_record,
    to_tables,
)
from ...store.amend import amend_stfs
from ...store.batches import MAX_MEMBERS, MAX_SAMPLES, drop_members, staged_batch
from ...store.manifest import Part
from ..writer import Row, Writer
from .trail import Link, Trail

# In these an id names the earthquake or model itself, so a different file with that id is a new version.
PUBLIC_CATALOGS = ("scardec", "scardec_optimal", "usgs", "usgs_2019", "srcmod")
_BATCHES_AT_ONCE = 2


@dataclass(frozen=True)
class Offer:
    """An STF and the files that gave it. With `overwrite` it replaces a stored one, whatever that is."""

    entry: Entry
    links: tuple[Link, ...]
    overwrite: bool
    content_sha256: str = field(init=False)

    def __post_init__(self) -> None:
        # Computed at once, while the reader of an archive would otherwise wait for it to be unpacked.
        object.__setattr__(self, "content_sha256", content_sha256(self.record))

    @property
    def record(self) -> StfRecord:
        return self.entry.record

    @property
    def place(self) -> str:
        """Its first file, or the member of an archive."""
        path = self.links[0].input_path if self.links else ""
        return path if path.endswith(self.entry.label) else self.entry.label

    def after(self, earlier: StfRecord, reader_version: int | None = READER_VERSION) -> "Offer":
        """With the other files of its finite-fault model, which that version of the readers has read."""
        merged = merge_model([earlier, self.record])
        entry = self.entry._replace(record=merged, origin=merged.origin)
        is_all_new = set(merged.sources) <= set(self.record.sources)
        return replace(self, entry=entry if is_all_new else entry._replace(reader_version=reader_version))


class Loader:
    """Takes records one at a time and stages them in batches, so that memory stays bounded."""

    def __init__(self, writer: Writer) -> None:
        self.report = IngestReport()
        self.rejections: list[tuple[str, Rejection]] = []
        self.stored: set[str] = set()  # the ids of the STFs that were added or replaced
        self.trail = Trail(writer)
        self._writer = writer
        self._amendments: dict[str, Row] = {}
        self._waiting: dict[str, list[Offer]] = defaultdict(list)
        self._waiting_samples: dict[str, int] = defaultdict(int)
        self._models: dict[str, Offer] = {}
        self._claimed: dict[str, tuple[str, str]] = {}  # id: the content and place of the file that has it

    @property
    def taken(self) -> Set[str]:
        """The ids of the STFs that were stored or found unchanged, and not refused."""
        return self._claimed.keys()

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

    def finish(self) -> None:
        """Stage all that still waits."""
        for offer in self._models.values():
            self._queue(offer)
        self._flush(*sorted(self._waiting))
        self.trail.save()
        amend_stfs(self._writer.draft, self._amendments)

    def _queue(self, offer: Offer) -> None:
        catalog = offer.record.catalog
        if self._writer.settings.is_simulated(catalog):
            raise WarehouseError(
                f"{catalog} is an ensemble of rupture runs, and the catalog {catalog} is kept for that "
                "ensemble. Choose another --catalog."
            )
        self._waiting[catalog].append(offer)
        self._waiting_samples[catalog] += len(offer.record.time_s)
        if len(self._waiting[catalog]) >= MAX_MEMBERS or self._waiting_samples[catalog] >= MAX_SAMPLES:
            self._flush(catalog)

    def _flush(self, *catalogs: str) -> None:
        """Stage what waits in these catalogs. One's files are encoded while the next is judged."""
        draft = self._writer.draft

        def stage(accepted: list[Entry]) -> list[Part]:
            return staged_batch(draft, accepted[0].record.catalog, to_tables(accepted))

        with ThreadPoolExecutor(_BATCHES_AT_ONCE) as pool:
            batches = pool.map(stage, filter(None, map(self._accept, catalogs)))
            draft.manifest.parts += [part for batch in batches for part in batch]

    def _accept(self, catalog: str) -> list[Entry]:
        """The waiting entries that are to be stored, with those that they replace dropped."""
        waiting = self._waiting.pop(catalog)
        del self._waiting_samples[catalog]
        ids = {offer.record.stf_id for offer in waiting}
        held: dict[str, Row] = {}
        if self._writer.manifest.of("stfs", catalog):
            rows = self._writer.query("FROM stored.stfs WHERE stf_id IN (SELECT unnest($ids))", ids=ids)
            held = {row["stf_id"]: row for row in rows}
        self.trail.recall(catalog, ids)
        judged = (self._judge(offer, held.get(offer.record.stf_id)) for offer in waiting)
        accepted = sorted(filter(None, judged), key=lambda entry: entry.record.stf_id)
        drop_members(self._writer.draft, catalog, [entry.record.stf_id for entry in accepted])
        for entry in accepted:
            self.stored.add(entry.record.stf_id)
            self.report.note(entry.record)
        return accepted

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
            model = self._stored_model(row) if is_model(offer.record) else None
            cause = disagreement(model, offer.record) if model else None
            if cause or self._is_rival(offer, row, model):
                holder = next(
                    (link.input_path for link in self.trail.of(stf_id)), row["source_file"] or stf_id
                )
                self._refuse(offer, f"{holder}, ingested earlier", cause, "pass --replace, ")
                return None
            if model:
                offer, is_merged = offer.after(model, row["reader_version"]), True
        self._claimed[stf_id] = claim
        is_unchanged = row is not None and offer.content_sha256 == row["content_sha256"]
        self._link(offer, is_added=is_unchanged or is_merged)
        if row is None:
            self.report.added += 1
        elif is_unchanged:
            self.report.unchanged += 1
            self._amend(row, offer.entry)
            return None
        else:
            self.report.replaced += 1
        return offer.entry._replace(event_id=UNASSIGNED, content_sha256=offer.content_sha256)

    def _amend(self, row: Row, entry: Entry) -> None:
        """Note how an unchanged STF has been read now, if its row says otherwise."""
        account_json = entry.record.account.to_json()
        if entry.reader_version == READER_VERSION and (
            row["reader_version"] != READER_VERSION
            or (entry.record.sources and row["account_json"] != account_json)
        ):
            self._amendments[row["stf_id"]] = {
                "account_json": account_json,
                "reader_version": READER_VERSION,
                "flags": list(entry.record.flags),
            }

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

    def _stored_model(self, row: Row) -> StfRecord | None:
        """A stored STF as its files gave it, if more files of a finite-fault model can join it."""
        query = "FROM stored.{} WHERE stf_id IN (SELECT unnest($ids)) ORDER BY {}"
        samples = self._writer.table(query.format("stf_samples", "time_s"), ids=[row["stf_id"]])
        cells = self._writer.table(query.format("subfaults", "subfault_index"), ids=[row["stf_id"]])
        record = to_record(row | {"flags": own_flags(row["flags"])}, samples, cells, header_of(row))
        return record if is_model(record) else None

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
