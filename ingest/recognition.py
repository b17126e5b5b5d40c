"""From one file to its records: find the reader of its format, and finish what that reader gives."""

import re
from dataclasses import replace

import numpy as np

from stfdb.transforms.extensions import warn_of_extension

from .conversion import to_record
from .errors import ReadError
from .files.archives import printable
from .files.document import Document
from .options import ReadOptions
from .readers import GROUP, Reader, built_in_readers, extension_readers
from .records import Curve, Record, Rejection, StfRecord

_MAX_LABEL = 200  # characters


def read_document(document: Document, options: ReadOptions) -> tuple[str | None, list[Record]]:
    """The file's format, and its records or its rejection. Other packages' readers are asked first."""
    format, failures = None, ""
    with np.errstate(all="ignore"):  # overflow leaves values that are not finite, and those are refused
        for name, reader in extension_readers().items():
            try:
                if reader.matches(document):
                    return reader.format, _read_with(reader, document, options)
            except (Exception, SystemExit) as error:
                if not isinstance(error, ReadError):  # as from asking a binary file for its text
                    warn_of_extension(name, GROUP, error)
                    failures += f" The extension {name} failed on it."
        try:
            for reader in built_in_readers():
                if reader.matches(document):
                    format = reader.format
                    return format, _read_with(reader, document, options)
            reason = _unknown_format(document) + failures
        except ReadError as error:
            reason = error.reason
        except Exception as error:
            reason = (
                f"the reader failed unexpectedly ({type(error).__name__}: {error!s:.300}). Please report it."
            )
    return format, [Rejection(document.source_file, printable(reason))]


def _read_with(reader: Reader, document: Document, options: ReadOptions) -> list[Record]:
    """What a reader finds, as records. A bad curve costs only itself."""
    try:
        found = list(reader.read(document, options))
    except ReadError as error:
        found = [error]
    records: list[Record] = []
    for item in found or [document.error(f"the {reader.format} reader found nothing in it.")]:
        if isinstance(item, Curve):
            item = _record_or_error(item, reader.format, document, options)
        elif isinstance(item, StfRecord):
            item = _completed(item, reader.format, document, options)
        if isinstance(item, Record):
            records.append(item)
        elif not isinstance(item, ReadError):
            raise TypeError(f"it gave a {type(item).__name__}, not a Curve")
        elif item.label is None or options.selects(f"{document.stem}_{item.label}"):
            records.append(Rejection(document.source_file, printable(item.reason)))
    return records


def _record_or_error(
    curve: Curve, format: str, document: Document, options: ReadOptions
) -> StfRecord | ReadError:
    label = None if curve.label is None else printable(str(curve.label)[:_MAX_LABEL])
    name = "_".join(filter(None, (curve.name or document.stem, label)))
    facts = [document.encoding_fact] if document.head else []
    try:
        return to_record(curve, document.source_file, name, options, (document.source(format),), facts)
    except ReadError as error:
        return error.within(label)


def _completed(record: StfRecord, format: str, document: Document, options: ReadOptions) -> StfRecord:
    """A record that its reader finished, as those of models do, with its provenance and encoding."""
    account = record.account.noting(document.encoding_fact) if document.head else record.account
    if (options.moment_nm, options.mw, options.time_origin) != (None, None, None):
        unused = (
            "A model fixes its own moment and times, so --moment-nm, --mw and --time-origin do not apply."
        )
        account = replace(account, warnings=(*account.warnings, unused))
    return replace(record, account=account, sources=record.sources or (document.source(format),))


def _unknown_format(document: Document) -> str:
    if not document.data.strip() or document.head.isspace():
        return "the file is empty."
    if document.head.lstrip()[:14].lower().startswith(("<!doctype html", "<html")):
        return "this is a web page, perhaps a server's error message. Download the file itself."
    if document.data.startswith(b"\xd0\xcf\x11\xe0"):
        return "this is an old or encrypted office document. Save the table as CSV or .xlsx."
    if document.suffix in (".pkl", ".pickle") or re.match(rb"\x80[\x02-\x05]", document.data):
        return (
            "this is a pickle, which is never loaded because that could run code. Save it with numpy.savez."
        )
    if re.match(r'\s*\{\s*"', document.head):
        return (
            "this is JSON, but neither a finite-fault model nor a reply of ComCat. "
            "Save an STF as a table of time and moment rate."
        )
    is_one_heading = re.fullmatch(r"\s*[^\W\d].*\s*", document.head)
    if is_one_heading or (document.head and not any(map(str.isdigit, document.head))):
        return "the file holds text but no rows of numbers, so there are no samples to read."
    return (
        "the format is not recognised. Give SCARDEC text, a USGS or SRCMOD model, SRF, SAC, miniSEED, "
        "or a table of time and moment rate as text, Parquet, NumPy, MATLAB (version 5 or later), HDF5 or "
        ".xlsx."
    )
