"""Read inputs into the warehouse, and drop what a changed file no longer holds."""

import os
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from stfdb.ingest.fetch.regimes import REGIMES
from stfdb.ingest.files.archives import printable
from stfdb.ingest.records import EventRecord, Record, Rejection, StfRecord

from ...progress import Update
from ...reports import IngestReport
from ...schema.records import Entry, own_flags
from ...store.arrow import repeat_ids
from ...store.batches import drop_members
from ..definitions import forget_inputs
from ..writer import Writer
from .files_read import FileRead, FilesRead
from .inputs import Input, signature
from .loader import Loader, Offer
from .metadata import store_metadata
from .rejections import replace_rejections

_LONG_INPUT = 100  # records, after which an input is taken for a catalog


def load(writer: Writer, inputs: Sequence[Input]) -> IngestReport:
    """Stage everything in the inputs."""
    with writer.reporter.task("Reading") as update:
        reading = _Reading(writer, Loader(writer), update)
        for item in inputs:
            reading.read(item)
        return reading.finish()


def _load_libraries() -> None:
    """Numba and Arrow are slow to start: do it while an archive is unpacked. The readers then use numba."""
    from stfdb.ingest.parsing import two_columns

    two_columns.parse(b"0 0\n", 0)
    repeat_ids(["id"], [1])


class _Reading:
    def __init__(self, writer: Writer, loader: Loader, update: Update) -> None:
        self._writer, self._loader, self._update = writer, loader, update
        self._n_records = 0
        self._inputs: list[tuple[str | None, FilesRead]] = []

    def read(self, item: Input) -> None:
        if isinstance(item.source, StfRecord):
            given = replace(item.source, flags=own_flags(item.source.flags))
            self._loader.add(Offer(Entry(given, given.origin), (), item.overwrite))
            return
        path, root = Path(os.path.abspath(item.source)), self._writer.draft.root  # noqa: PTH100 (keeps a link's name)
        state = signature(path, item, root)
        if item.only is None and self._skip(path, state):
            return
        files = FilesRead(path)
        with closing(item.read(path, root)) as records:
            for record in records:
                self._take(record, files, item)
        if item.only is None:
            self._inputs.append((state, files))

    def finish(self) -> IngestReport:
        loader, files = self._loader, [file for _, found in self._inputs for file in found]
        events = {file.key: file.events for file in files if file.events}
        store_metadata(
            self._writer, events, whole={file.key for file in files if file.events and not file.unread}
        )
        loader.report.events += sum(map(len, events.values()))
        loader.finish()
        changed = self._drop_vanished(files) | {stf_id.partition(":")[0] for stf_id in loader.stored}
        if self._inputs or loader.rejections:
            replace_rejections(self._writer, [found.key for _, found in self._inputs], loader.rejections)
        for catalog in changed:
            forget_inputs(self._writer, catalog)
        for file in files:
            self._note_release(file)
        for state, found in self._inputs:
            self._note_input(state, found)
        return loader.report

    def _take(self, record: Record, files: FilesRead, item: Input) -> None:
        self._n_records += 1
        self._update(self._n_records, None)
        if self._n_records == _LONG_INPUT:
            _load_libraries()
        if isinstance(record, StfRecord):
            offer = files.offer(record, item)
            if item.only is None or record.stf_id in item.only:
                self._loader.add(offer)
        elif isinstance(record, EventRecord):
            files.holding(record.source.source_file).events.append(record)
        elif item.only is None:
            file = files.holding(record.source_file)
            if not REGIMES.recognises(file.path):  # `take_regimes` has put those into the cache
                file.unread.append(record.source_file)
                self._loader.reject(file.key, record)

    def _skip(self, path: Path, state: str | None) -> bool:
        """Count an input as unchanged without reading it, if neither it nor its catalogs have changed."""
        note = self._writer.settings.inputs.get(printable(str(path)))
        if not state or note is None or note["signature"] != state:
            return False
        rejected = [Rejection(**rejection) for rejection in note["rejected"]]
        self._loader.report += IngestReport(
            unchanged=note["n_stfs"], events=note["n_events"], rejected=rejected
        )
        return True

    def _note_input(self, state: str | None, files: FilesRead) -> None:
        n_stfs = len({stf_id for file in files for stf_id in file.ids})
        n_events, keys = sum(len(file.events) for file in files), {file.key for file in files}
        if n_stfs + n_events < 2:  # a single file is quickly read again
            self._writer.settings.inputs.pop(files.key, None)
            return
        self._writer.settings.inputs[files.key] = {
            "signature": state,
            "catalogs": sorted({catalog for file in files for catalog in file.catalogs}),
            "n_stfs": n_stfs,
            "n_events": n_events,
            "rejected": [vars(rejection) for key, rejection in self._loader.rejections if key in keys],
        }

    def _note_release(self, file: FileRead) -> None:
        if file.release:
            name = f"{file.release} (incomplete)" if file.label in file.unread else file.release
            for catalog in file.catalogs:
                self._writer.settings.releases[catalog] = {"release": name, "sha256": file.sha256}

    def _drop_vanished(self, files: list[FileRead]) -> set[str]:
        """Unlink STFs that a file no longer gives, and remove those that no other file holds.

        Returns the catalogs that have lost STFs.
        """
        by_catalog: dict[str, dict[str, FileRead]] = defaultdict(dict)
        for file in files:
            for catalog in file.catalogs:
                by_catalog[catalog][file.key] = file
        trail, shrunk = self._loader.trail, set()
        for catalog, read in by_catalog.items():
            release = next((file for file in read.values() if file.release), None)
            links = trail.into(catalog, read, or_release=release is not None)
            stale = {k for k in links if (now := read.get(k.input_path, release)) and now.has_lost(k)}
            ids = {link.stf_id for link in stale}
            trail.recall(catalog, ids)
            for stf_id in ids:
                trail.set(stf_id, set(trail.of(stf_id)) - stale)
            if orphans := [stf_id for stf_id in ids if not trail.of(stf_id)]:
                drop_members(self._writer.draft, catalog, orphans)
                self._loader.report.removed += len(orphans)
                shrunk.add(catalog)
        trail.save()
        return shrunk
