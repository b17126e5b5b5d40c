"""Read files, folders, archives and uploads into records. A bad file never stops a batch."""

import io
import os
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TypedDict, Unpack

import numpy as np

from stfdb.transforms.extensions import warn_of_extension

from .errors import ReadError
from .files.archives import Entry, printable, unpack
from .files.document import Document
from .files.folders import entries
from .options import ReadOptions
from .parsing.columns import table_record
from .readers import GROUP, Reader, built_in_readers, extension_readers
from .readers.models.identity import identify
from .readers.models.merge import DAMAGED, OFFICIAL, ModelCollector, is_model
from .records import Curve, Record, Rejection, StfRecord

READER_VERSION = 3  # raised whenever the same bytes would give other records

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
    path: Path, options: ReadOptions = _DEFAULTS, *, skip: Path | None = None
) -> Generator[Record, None, None]:
    """The records of a file, a folder or an archive, with a `Rejection` for each file that is refused.

    Labels start with the last part of the absolute path. The folder `skip` is passed over. Close the
    generator to stop early.
    """
    path = Path(os.path.abspath(path))  # noqa: PTH100 (resolve() would rename a link to its target)
    return _records(entries(path, skip), printable(path.name), printable(path.parent.name), options)


def read_bytes(data: bytes, name: str, options: ReadOptions = _DEFAULTS) -> Generator[Record, None, None]:
    """The same as `read_path`, for a file or archive in memory."""
    label = printable(name) or "unnamed"
    return _records(unpack(io.BytesIO(data), label, len(data)), label, "", options)


def read(path: str | os.PathLike[str], **options: Unpack[ReadKeywords]) -> StfRecord:
    """The one STF in a file, or in a folder or archive of one model's files.

    The format is recognised by content, and `options` are those of `ReadOptions`. Raises `ReadError`.
    """
    return read_one(path, ReadOptions(**options))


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
                        f"it holds more than one STF ({found.stf_id}, {record.stf_id}). "
                        "Give one file, or load them all with `stfdb ingest`.",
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


def _records(
    files: Iterator[Entry], label: str, parent: str, options: ReadOptions
) -> Generator[Record, None, None]:
    is_empty = True
    models = ModelCollector()
    for entry in files:
        is_empty = False
        if isinstance(entry, Rejection):
            yield entry
            continue
        document = Document(*entry, parent, options.encoding)
        format, records = _read_document(document, options)
        for record in records:
            if not (isinstance(record, StfRecord) and is_model(record)):
                yield record
            elif refusal := models.add(record):
                yield refusal
            if isinstance(record, Rejection) and OFFICIAL in (format, document.suffix[1:]):
                identity = identify(document, options)
                models.note_damaged_curve(f"{identity.catalog}:{identity.name}")
    yield from models.merged()
    if is_empty:
        yield Rejection(label, "it holds no files to read.")


def _read_document(document: Document, options: ReadOptions) -> tuple[str | None, list[Record]]:
    """The file's format, and its records or its rejection. Other packages' readers are asked first."""
    format = None
    with np.errstate(all="ignore"):  # overflow leaves values that are not finite, and those are refused
        for name, reader in extension_readers().items():
            try:
                if reader.matches(document):
                    return reader.format, _read_with(reader, document, options)
            except Exception as error:
                warn_of_extension(name, GROUP, error)
        try:
            for reader in built_in_readers():
                if reader.matches(document):
                    format = reader.format
                    return format, _read_with(reader, document, options)
            reason = _unknown_format(document)
        except ReadError as error:
            reason = error.reason
        except Exception as error:
            reason = (
                f"the reader failed unexpectedly ({type(error).__name__}: {error!s:.300}). Please report it."
            )
    return format, [Rejection(document.source_file, printable(reason))]


def _read_with(reader: Reader, document: Document, options: ReadOptions) -> list[Record]:
    records: list[Record] = []
    try:
        found = list(reader.read(document, options))
    except ReadError as error:
        found = [error]
    for item in found:
        try:
            if isinstance(item, ReadError):
                raise item
            if isinstance(item, Curve):
                record = table_record(
                    document,
                    reader.format,
                    options,
                    np.asarray(item.time, float),
                    np.asarray(item.rate, float),
                    time_unit=item.time_unit,
                    rate_unit=item.rate_unit,
                    lines=item.lines,
                )
                name = "_".join(filter(None, (item.name or record.name, item.label)))
                records.append(
                    replace(record, name=name, catalog=item.catalog or record.catalog, origin=item.origin)
                )
            else:
                records.append(item)
        except ReadError as error:
            records.append(Rejection(document.source_file, printable(error.reason)))
    return records


def _unknown_format(document: Document) -> str:
    if not document.data.strip() or document.head.isspace():
        return "the file is empty."
    if document.head.lstrip()[:14].lower().startswith(("<!doctype html", "<html")):
        return "this is a web page, perhaps a server's error message. Download the file itself."
    if document.data.startswith(b"\xd0\xcf\x11\xe0"):
        return "this is a spreadsheet or another office document. Save the table as CSV."
    if document.head and not any(map(str.isdigit, document.head)):
        return "the file holds text but no numbers, so there are no samples to read."
    return (
        "the format is not recognised. Give SCARDEC text, a USGS or SRCMOD model, SRF, SAC, miniSEED, "
        "or a table of time and moment rate as text, CSV or Parquet."
    )
