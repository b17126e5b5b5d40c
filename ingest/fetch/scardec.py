"""Download the SCARDEC archive (Vallée & Douet 2016): the current release, or the one frozen in 2020."""

import os
from contextlib import closing
from pathlib import Path
from typing import Literal

from ..errors import DownloadError
from ..files.archives import unpack
from ..records import Rejection
from .cache import cache_folder, flush_to_disk, locked, partial_file, read_json, sha256_of, write_json
from .download import Downloader, Patience, Progress
from .pinned import SCARDEC_2020

Release = Literal["latest", "2020"]

ARCHIVE_NAME = "sourcefunction_archive_all.tar.bz2"
OFFICIAL_URL = f"http://scardec.projects.sismo.ipgp.fr/{ARCHIVE_NAME}"
MAX_ARCHIVE_BYTES = 1 << 30


def cached_scardec(release: Release) -> Path | None:
    """The cached archive of a release, if there is one. Only verified archives enter the cache."""
    path = _path(release)
    return path if os.path.isfile(path) else None  # noqa: PTH113 (it is False for an unreadable cache too)


def fetch_scardec(
    release: Release, *, progress: Progress | None = None, patience: Patience | None = None
) -> Path:
    """Bring a release into the cache, unless it is there and unchanged. `progress` counts bytes."""
    path = _path(release)
    if release == "2020":
        SCARDEC_2020.fetch(progress=progress, patience=patience)
    else:
        url = os.environ.get("STFDB_SCARDEC_URL") or OFFICIAL_URL
        with locked(path.parent):
            _fetch_latest(url, path, progress, patience or Patience(attempts=4, longest_wait_s=5))
    return path


def _path(release: str) -> Path:
    if release not in ("latest", "2020"):
        raise ValueError(f"there is no SCARDEC release {release!r}: choose 'latest' or '2020'")
    return cache_folder() / "scardec" / release / ARCHIVE_NAME


def _notes(path: Path) -> Path:
    return path.with_name(".download.json")


def _fetch_latest(url: str, path: Path, progress: Progress | None, patience: Patience) -> None:
    notes, cached_sha256 = read_json(_notes(path)), sha256_of(path)
    headers = {"Accept-Encoding": "identity"}
    if cached_sha256 is not None and (notes.get("url"), notes.get("sha256")) == (url, cached_sha256):
        for header, key in (("If-None-Match", "etag"), ("If-Modified-Since", "last_modified")):
            if isinstance(value := notes.get(key), str) and value.isascii():
                headers[header] = value
    with partial_file(path) as partial:
        with Downloader(patience) as downloader, partial.open("wb") as file:
            reply = downloader.get(url, file, max_bytes=MAX_ARCHIVE_BYTES, headers=headers, progress=progress)
            flush_to_disk(file)
        if not reply.is_modified:
            return
        if reply.sha256 != cached_sha256:
            if fault := _archive_fault(partial):
                raise DownloadError(f"{url}: {fault}")
            partial.replace(path)
    notes = {"url": url, "sha256": reply.sha256, "etag": reply.etag, "last_modified": reply.last_modified}
    write_json(_notes(path), notes)


def _archive_fault(path: Path) -> str | None:
    """Why a file is not a whole SCARDEC archive. It is read to the end, so that its checksums count."""
    has_stfs = False
    with path.open("rb") as file, closing(unpack(file, ARCHIVE_NAME, path.stat().st_size)) as entries:
        for entry in entries:
            if isinstance(entry, Rejection):
                if entry.source_file == ARCHIVE_NAME:
                    return entry.reason
            elif entry[0] == ARCHIVE_NAME:
                return (
                    f"the reply is not an archive (a login or error page?): it starts with {entry[1][:40]!r}"
                )
            else:
                has_stfs |= entry[0].rpartition("/")[2].startswith(("fctmoysource", "fctoptsource"))
    return None if has_stfs else "the archive holds no SCARDEC files"
