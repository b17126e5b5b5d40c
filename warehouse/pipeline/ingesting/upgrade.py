"""Read again the files that an older version of the readers has stored, since it misread some.

Only the very bytes that were stored are read, with the options of that time. An STF whose file is gone or
has changed keeps its rows, and is flagged.
"""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import pyarrow.compute as pc

from stfdb.ingest.files.folders import entries
from stfdb.ingest.options import ReadOptions
from stfdb.ingest.reading import READER_VERSION, read_path
from stfdb.ingest.records import EventRecord, Rejection, StfRecord
from stfdb.transforms.errors import ParameterError
from stfdb.transforms.wording import counted

from ...names import SYNTHETIC
from ...reports import IngestReport
from ...schema.records import READ_BY_OLDER_VERSION, mechanism_of, origin_of, sources_of
from ...store.amend import amend_stfs
from ..writer import Row, Writer
from .files_read import FilesRead
from .inputs import Input
from .loader import Loader
from .metadata import store_metadata
from .rejections import replace_rejections
from .trail import Link, remove_stfs

# Every version has read the same samples and origins from these, so they need no file and no flag.
_NEVER_MISREAD = ("scardec", "scardec_optimal", "usgs_2019")


def upgrade(writer: Writer) -> IngestReport:
    """Bring what older readers stored up to date, and say what has changed. The commit settles the events."""
    _read_metadata_again(writer)
    rows = {row["stf_id"]: row for row in _outdated(writer, "stfs") if row["event_id"] is not None}
    if not rows:
        return IngestReport()
    mechanisms = {
        i: new for i, row in rows.items() if (new := mechanism_of(origin_of(row))) != row["mechanism"]
    }
    refused = set(writer.read("rejected_files")["source_file"].to_pylist())
    rereading = _Rereading(writer, rows)
    report = rereading.run()

    changes: dict[str, Row] = {stf_id: {"mechanism": mechanisms[stf_id]} for stf_id in mechanisms}
    for stf_id in rereading.rewritten():
        changes.pop(stf_id, None)
    flagged = []
    for stf_id in sorted(rows.keys() - rereading.settled):
        row, values = rows[stf_id], changes.setdefault(stf_id, {})
        if row["source_sha256"] is None or row["catalog"] in _NEVER_MISREAD:
            values["reader_version"] = READER_VERSION
        else:
            values["flags"] = sorted({*row["flags"], READ_BY_OLDER_VERSION})
            flagged.append(stf_id)
    amend_stfs(writer.draft, changes)

    say = writer.reporter.say
    if rereading.settled:
        removed = f", and {report.removed:,} removed as misread" if report.removed else ""
        say(
            f"Read the files of {counted(len(rereading.settled), 'STF')} again, "
            f"which an older version had stored: {report.replaced:,} changed{removed}."
        )
    if mechanisms:
        say(f"Corrected the mechanism of {counted(len(mechanisms), 'STF')}.")
    if flagged:
        say(
            f"The files of {counted(len(flagged), 'STF')}, such as {flagged[0]}, are gone or have changed. "
            f"Their rows stay as an older version read them, with the flag {READ_BY_OLDER_VERSION}. "
            "Ingest the files to clear it."
        )
    if refused and rereading.settled:  # their options are not stored, so they cannot be tried here
        say(
            f"The view rejected_files lists {counted(len(refused), 'file')} refused earlier. "
            "This version reads more kinds of file: ingest them to try again."
        )
    return report


def _outdated(writer: Writer, table: str) -> Iterator[Row]:
    for part in writer.manifest.of(table):
        if part.group != SYNTHETIC:
            versions = writer.draft.read([part], table, ["reader_version"])["reader_version"]
            if versions.null_count or pc.min(versions).as_py() < READER_VERSION:
                rows = writer.draft.read([part], table).to_pylist()
                yield from (row for row in rows if (row["reader_version"] or 0) < READER_VERSION)


def _checksums(path: str) -> set[str]:
    """The SHA-256 of the file, or of each member of the archive, as the readers would get it."""
    found = (entry for entry in entries(Path(path)) if not isinstance(entry, Rejection))
    return {hashlib.sha256(data).hexdigest() for _, data in found}


def _given_path(input_path: str, source_file: str) -> Path:
    """The path that was ingested: the file, or the folder above it with which its label starts."""
    path, names = Path(input_path), tuple(source_file.split("/"))
    depth = next((n for n in range(len(names), 1, -1) if path.parts[-n:] == names[:n]), 1)
    return Path(*path.parts[: len(path.parts) - depth + 1])


def _read_metadata_again(writer: Writer) -> None:
    stored: dict[str, dict[str, str]] = defaultdict(dict)  # the label of each checksum at each path
    for row in _outdated(writer, "event_metadata"):
        stored[row["input_path"]][row["source_sha256"]] = row["source_file"]
    if not stored:
        return
    holders = {
        (r["format"], r["record_key"]): r["input_path"] for r in writer.read("event_metadata").to_pylist()
    }
    events: dict[str, list[EventRecord]] = {}
    for path, labels in stored.items():
        found = [
            replace(record, source=replace(record.source, source_file=labels[record.source.sha256]))
            for record in read_path(Path(path))
            if isinstance(record, EventRecord) and record.source.sha256 in labels
        ]
        if {record.source.sha256 for record in found} == labels.keys():
            # A record that a later file has replaced stays replaced.
            events[path] = [r for r in found if holders.get((r.source.format, r.key), path) == path]
    store_metadata(writer, events, whole=events)


class _Rereading:
    """Reads the files of outdated STFs. `settled` holds the ids of those that need nothing more."""

    def __init__(self, writer: Writer, rows: dict[str, Row]) -> None:
        self.settled: set[str] = set()
        self._writer, self._rows, self._loader = writer, rows, Loader(writer)
        self._links = self._intact_links()
        self._successors: dict[str, set[str]] = defaultdict(set)  # the ids that each STF's files give now
        self._refusals: dict[str, tuple[str, Rejection]] = {}

    def run(self) -> IngestReport:
        by_input: dict[tuple[Path, str], list[Link]] = defaultdict(list)
        for link in self._links:
            by_input[_given_path(link.input_path, link.source_file), link.parameters_json].append(link)
        with self._writer.reporter.task("Reading again") as update:
            for done, ((path, options_json), links) in enumerate(sorted(by_input.items())):
                update(done, len(by_input))
                with suppress(ParameterError):  # options that are no longer understood leave the rows flagged
                    self._read(path, Input(path, ReadOptions(**json.loads(options_json))), links)
        self._loader.finish()
        return self._drop_superseded()

    def rewritten(self) -> set[str]:
        """The settled STFs whose rows are new."""
        return self.settled & self._loader.stored

    def _intact_links(self) -> list[Link]:
        """The links of those STFs whose every file is still where it was, and as it was."""
        links: dict[str, list[Link]] = defaultdict(list)
        for row in self._writer.read("stf_inputs", None, list(Link._fields)).to_pylist():
            if row["stf_id"] in self._rows:
                links[row["stf_id"]].append(Link(**row))
        checksums, intact = cache(_checksums), []
        for stf_id, own in links.items():
            needed = {source.sha256 for source in sources_of(self._rows[stf_id])}
            held = {link: needed & checksums(link.input_path) for link in own}
            if needed == set().union(*held.values()):
                intact += [link for link in own if held[link]]
        return intact

    def _read(self, path: Path, item: Input, links: list[Link]) -> None:
        gave: dict[tuple[str, str], list[str]] = defaultdict(list)  # the STFs of each path and checksum
        by_label: dict[tuple[str, str], list[str]] = defaultdict(list)
        for link in links:
            for source in sources_of(self._rows[link.stf_id]):
                gave[link.input_path, source.sha256].append(link.stf_id)
                by_label[link.input_path, source.source_file.rpartition("/")[2]].append(link.stf_id)
        files = FilesRead(path)
        with closing(item.read(path, self._writer.draft.root)) as records:
            for record in records:
                if isinstance(record, StfRecord):
                    offer = files.offer(record, item)
                    places = zip(offer.links, record.sources, strict=True)
                    earlier = {
                        i for link, source in places for i in gave.get((link.input_path, source.sha256), ())
                    }
                    for stf_id in earlier:
                        self._successors[stf_id].add(record.stf_id)
                    if earlier:
                        self._loader.add(replace(offer, overwrite=record.stf_id in earlier))
                elif isinstance(record, Rejection):
                    key = files.holding(record.source_file).key
                    for stf_id in by_label.get((key, record.source_file.rpartition("/")[2]), ()):
                        self._refusals[stf_id] = key, record

    def _drop_superseded(self) -> IngestReport:
        """Remove the STFs whose files are now refused, or now give STFs of other names."""
        loader, report = self._loader, IngestReport()
        dropped: dict[str, list[str]] = defaultdict(list)
        for stf_id, row in self._rows.items():
            if stf_id in loader.taken:
                report.replaced += stf_id in loader.stored
            elif (successors := self._successors.get(stf_id)) and successors <= loader.taken:
                dropped[row["catalog"]].append(stf_id)
                report.replaced += 1
            elif not successors and stf_id in self._refusals:
                dropped[row["catalog"]].append(stf_id)
                loader.reject(*self._refusals[stf_id])
                report.removed += 1
            else:
                continue
            self.settled.add(stf_id)
        for catalog, ids in dropped.items():
            remove_stfs(self._writer, catalog, ids)
        if loader.rejections:
            replace_rejections(self._writer, (), loader.rejections)
        return replace(loader.report, added=0, unchanged=0, replaced=report.replaced, removed=report.removed)
