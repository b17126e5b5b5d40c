"""The zip file around a workbook or an `.npz` file, opened within the limits."""

import io
import zipfile

from ...files.document import Document
from ...limits import MAX_FILE_BYTES


def member_names(document: Document) -> list[str]:
    """The names in a zip file; none if it is not one. Ordinary archives never reach a reader."""
    try:
        return zipfile.ZipFile(io.BytesIO(document.data)).namelist() if document.data[:2] == b"PK" else []
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []


def open_zip(document: Document) -> zipfile.ZipFile:
    """The archive, if it unpacks within the limit. `zipfile` holds deflated members to their stated sizes."""
    archive = zipfile.ZipFile(io.BytesIO(document.data))
    if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in archive.infolist()):
        raise document.error(
            "the file is compressed by an unusual method. Save it again with its own program."
        )
    if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
        raise document.error(
            f"the file unpacks to more than the limit of {MAX_FILE_BYTES >> 20} MiB. Split it."
        )
    return archive
