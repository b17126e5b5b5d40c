"""What each file on disk gave during one ingest. An archive is one file."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from stfdb.ingest.fetch.pinned import SCARDEC_2020
from stfdb.ingest.fetch.scardec import ARCHIVE_NAME
from stfdb.ingest.files.archives import printable
from stfdb.ingest.records import EventRecord, StfRecord

from ...schema.records import Entry
from ...store.manifest import file_sha256
from .inputs import Input
from .loader import Offer
from .trail import Link

_RELEASE_FOLDER = "ALL_MOY_and_OPTI"


@dataclass
class FileRead:
    """One file's records. `release` names the SCARDEC release that it is, if it is one."""

    path: Path
    label: str
    release: str | None = None
    ids: set[str] = field(default_factory=set)
    events: list[EventRecord] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # labels of itself or of its members

    @cached_property
    def key(self) -> str:
        """What its rows have as `input_path`."""
        return printable(str(self.path))

    @cached_property
    def sha256(self) -> str:
        return file_sha256(self.path)

    @property
    def catalogs(self) -> set[str]:
        return {stf_id.partition(":")[0] for stf_id in self.ids}

    def add(self, record: StfRecord, *, may_be_release: bool) -> None:
        if may_be_release and not self.ids and record.catalog.startswith("scardec"):
            top = record.sources[0].source_file.removeprefix(self.label).lstrip("/").partition("/")[0]
            is_named_so = self.label.endswith(".tar.bz2") and top.startswith(_RELEASE_FOLDER)
            if self.path.name == ARCHIVE_NAME or is_named_so:
                self.release = "2020" if self.sha256 == SCARDEC_2020.checksums[ARCHIVE_NAME] else top
        self.ids.add(record.stf_id)

    def has_lost(self, link: Link) -> bool:
        """Whether an STF that it gave is gone, and not merely in a part that is unreadable now."""
        if link.stf_id in self.ids:
            return False
        names = link.source_file.split("/")
        return not any(label == self.label or label.rpartition("/")[2] in names for label in self.unread)


class FilesRead:
    """The files at one given path."""

    def __init__(self, given: Path) -> None:
        self.key = printable(str(given))
        self._given = given
        self._files: dict[str, FileRead] = {}
        self._last: FileRead | None = None

    def __iter__(self) -> Iterator[FileRead]:
        return iter(self._files.values())

    def offer(self, record: StfRecord, item: Input) -> Offer:
        """Note which files gave an STF, and return it with its links to them."""
        options_json = item.options_json_of(record, self.holding(record.sources[0].source_file).path)
        links = []
        for source in record.sources:
            file = self.holding(source.source_file)
            file.add(record, may_be_release=item.options.catalog is None)
            links.append(Link(record.stf_id, file.key, source.source_file, options_json, bool(file.release)))
        return Offer(Entry(record, record.origin, options_json=options_json), tuple(links), item.overwrite)

    def holding(self, label: str) -> FileRead:
        """The file on disk that a record's label starts with: the given one, or one inside that folder."""
        if self._last is None or not label.startswith(f"{self._last.label}/"):
            first, *rest = label.split("/")
            path, names = self._given, [first]
            while rest and os.path.isdir(path):  # noqa: PTH112 (False where it may not look)
                names.append(rest.pop(0))
                path /= names[-1]
            self._last = self._files.setdefault("/".join(names), FileRead(path, "/".join(names)))
        return self._last
