"""Read files, folders, archives and uploads into records. A bad file or record never stops the others."""

import io
import os
import shlex
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePosixPath
from typing import TypedDict, Unpack

from .errors import ReadError, ReadWarning
from .files.archives import Entry, printable, unpack
from .files.document import Document
from .files.folders import files_at
from .naming import names_by_folder
from .options import ReadOptions
from .parsing.numbers import quoted
from .readers.models.identity import identify
from .readers.models.merge import DAMAGED, OFFICIAL, ModelCollector, is_model
from .recognition import read_document
from .records import Record, Rejection, StfRecord

READER_VERSION = 4  # raised whenever the same bytes would give other records

_NAMES_LISTED = 12
_DEFAULTS = ReadOptions()


class ReadKeywords(TypedDict, total=False):
    """The fields of `ReadOptions`, as keyword arguments."""

    catalog: str | None
    units: str | None
    time_units: str | None
    time_column: str | None
    rate_column: str | None
    dt_s: float | None
    decimal: str | None
    encoding: str | None
    moment_nm: float | None
    mw: float | None
    time_origin: str | float | None
    id_column: str | None
    select: str | None
    name: str | None


def read_path(
    path: Path,
    options: ReadOptions = _DEFAULTS,
    *,
    skip: Path | None = None,
    names: Mapping[Path, str] | None = None,
) -> Generator[Record, None, None]:
    """The records of a file, a folder or an archive, with a `Rejection` for each that is refused.

    Labels start with the last part of the absolute path. The folder `skip` is passed over. `names` stand
    for those of files that need another, as `shared_names` gives them. Close the generator to stop early.
    """
    path = absolute(path)
    if names is None:
        names = shared_names([path], skip)
    reading = _Reading(options, printable(path.parent.name))
    for file in files_at(path, skip):
        if isinstance(file, Rejection):
            yield reading.refusal(file)
        else:
            name = options.name if file.path == path and options.name else names.get(file.path)
            yield from reading.file(file.entries, file.label, name)
    yield from reading.end(printable(path.name))


def read_bytes(data: bytes, name: str, options: ReadOptions = _DEFAULTS) -> Generator[Record, None, None]:
    """The same as `read_path`, for a file or archive in memory.

    >>> table = b"id,time (s),rate (Nm/s)\\n" + b"a,0,0\\na,4,1e18\\na,8,0\\n" + b"b,0,0\\nb,4,?\\nb,8,0\\n"
    >>> good, bad = read_bytes(table, "two.csv")
    >>> good.stf_id, good.moment_nm, bad.reason
    ('user:two_a', 4e+18, "line 6: in 'b', the moment rate is '?', not a number. Mend or remove the line.")
    """
    label, reading = printable(name) or "unnamed", _Reading(options, "")
    yield from reading.file(lambda: unpack(io.BytesIO(data), label, len(data)), label, options.name)
    yield from reading.end(label)


def read(path: str | os.PathLike[str], **options: Unpack[ReadKeywords]) -> StfRecord:
    """The one STF in a file, or in a folder or archive of one model's files.

    The format is recognised by content. `options` are those of `stfdb.ingest.ReadOptions`, such as `units`,
    `dt_s`, `mw` or `select`. The record's `account` tells how it was read, and a `ReadWarning` tells what was
    assumed or looks wrong. Raises `ReadError`.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "quake.csv")
    ...     _ = file.write_text("time (ms),rate (1e25 dyne-cm/s)\\n0,0\\n5000,2\\n10000,0\\n")
    ...     stf = read(file)
    >>> stf.stf_id, stf.moment_nm, stf.account["time unit"]
    ('user:quake', 1e+19, Fact(topic='time unit', value='ms', basis='stated'))
    """
    record = read_one(path, ReadOptions(**options))
    if doubts := record.account.doubts:
        warnings.warn(f"{printable(os.fspath(path))}: {doubts}", ReadWarning, stacklevel=2)
    return record


def read_one(path: str | os.PathLike[str], options: ReadOptions) -> StfRecord:
    """The same as `read`, but it leaves showing the account to the caller."""
    label = printable(os.fspath(path))
    found: StfRecord | None = None
    refusal: Rejection | None = None
    with closing(read_path(Path(path), options)) as records:
        for record in records:
            if isinstance(record, Rejection):
                refusal = refusal or record
            elif isinstance(record, StfRecord):
                if found is not None:
                    raise ReadError(
                        label,
                        f"it holds more than one STF ({found.name}, {record.name}). Choose one with "
                        f"--select {shlex.quote(found.name)}, or load them all with `stfdb ingest`.",
                    )
                found = record
    if refusal is not None and (found is None or DAMAGED not in found.flags):
        place, _, cause = refusal.reason.partition(": ")
        if place.startswith("line ") and place[5:].isdecimal():
            raise ReadError(refusal.source_file, cause, int(place[5:]))
        raise ReadError(refusal.source_file, refusal.reason)
    if found is None:
        raise ReadError(label, "it describes earthquakes but holds no STF. Load it with `stfdb ingest`.")
    return found


def absolute(path: Path) -> Path:
    """The path from the root. `resolve` would rename a link to its target."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def shared_names(paths: Iterable[Path], skip: Path | None = None) -> dict[Path, str]:
    """Names by folder for the files at these paths whose own names occur more than once."""
    found = (file for path in paths for file in files_at(absolute(path), skip))
    return names_by_folder(file.path for file in found if not isinstance(file, Rejection))


class _Reading:
    """The reading of one input. The files of a model are merged at its end."""

    def __init__(self, options: ReadOptions, parent: str) -> None:
        self._options, self._parent = options, parent
        self._models = ModelCollector()
        self._passed_over: list[str] = []
        self._is_empty, self._has_selected = True, False

    def file(self, entries: Callable[[], Iterable[Entry]], label: str, name: str | None) -> Iterator[Record]:
        """The records of one file or archive. `name` stands for the name of a file that is no archive."""

        @cache
        def member_names() -> dict[PurePosixPath, str]:
            """A second pass over the archive, made only if one of its STFs is named by its file."""
            return names_by_folder(PurePosixPath(e[0]) for e in entries() if not isinstance(e, Rejection))

        for entry in entries():
            self._is_empty = False
            if isinstance(entry, Rejection):
                yield entry
                continue
            document = Document(*entry, self._parent, self._options.encoding)
            for record in self._records(document):
                if isinstance(record, StfRecord) and self._is_named_by(document, record):
                    new = name if entry[0] == label else member_names().get(PurePosixPath(entry[0]))
                    record = replace(record, name=new + record.name[len(document.stem) :]) if new else record
                if not isinstance(record, StfRecord):
                    yield record
                elif not is_model(record):
                    yield from filter(self._is_selected, [record])
                elif refusal := self._models.add(record):
                    yield refusal

    def refusal(self, rejection: Rejection) -> Rejection:
        """Note that the input held something, though it could not be opened."""
        self._is_empty = False
        return rejection

    def end(self, label: str) -> Iterator[Record]:
        """The merged models, and a refusal if there was nothing to read."""
        yield from filter(self._is_selected, self._models.merged())
        if self._is_empty:
            yield Rejection(label, "it holds no files to read.")
        elif self._passed_over and not self._has_selected:
            names = ", ".join(map(quoted, self._passed_over[:_NAMES_LISTED]))
            yield Rejection(
                label, f"--select {self._options.select!r} is none of its STFs, which include {names}."
            )

    def _records(self, document: Document) -> list[Record]:
        format, records = read_document(document, self._options)
        if OFFICIAL in (format, document.suffix[1:]) and any(isinstance(r, Rejection) for r in records):
            identity = identify(document, self._options)
            self._models.note_damaged_curve(f"{identity.catalog}:{identity.name}")
        return records

    def _is_named_by(self, document: Document, record: StfRecord) -> bool:
        """Whether the record has its file's name, and no id from a catalog."""
        is_own = record.catalog == (self._options.catalog or "user") and not record.origin.agency_ids
        return is_own and f"{record.name}_".startswith(f"{document.stem}_")

    def _is_selected(self, record: StfRecord) -> bool:
        if record.stf_id == self._options.select or self._options.selects(record.name):
            self._has_selected = True
            return True
        self._passed_over.append(record.name)
        return False
