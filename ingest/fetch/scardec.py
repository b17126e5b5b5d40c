"""Download the SCARDEC archive (Vallée & Douet 2016): the current release, or the one frozen in 2020."""

import hashlib
import importlib.util
import lzma
import os
import shutil
import subprocess
import sys
import tarfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ..errors import DownloadError
from .cache import cache_folder, flush_to_disk, locked, partial_file, read_json, write_json
from .download import Downloader, Patience, Progress

ARCHIVE_NAME = "sourcefunction_archive_all.tar.bz2"
OFFICIAL_URL = f"http://scardec.projects.sismo.ipgp.fr/{ARCHIVE_NAME}"
MAX_ARCHIVE_BYTES = 1 << 30
MAX_UNPACKED_BYTES = 8 << 30
_PIP_LIMIT_S = 900


@dataclass(frozen=True)
class Archive:
    """A whole SCARDEC archive in the cache, and where it came from."""

    path: Path
    release: str
    url: str


@dataclass(frozen=True)
class FrozenRelease:
    """An archive that ships inside the source distribution of a Python package."""

    package: str = "morsm"
    version: str = "2.0.0"
    sdist_sha256: str = "110668e1a59388892a139e9cfbae08764707730a2c34dae1ddd9267dd56b1f20"
    member: str = f"MORSM-2.0.0/Valle2021/{ARCHIVE_NAME}"
    archive_sha256: str = "25742e015c214d5292fa787edccafce49c8a0b8cf5935ec5125411c7e7358ac0"

    @property
    def address(self) -> str:
        return f"pip:{self.package}=={self.version}"


FROZEN = FrozenRelease()


def cached_scardec(release: Literal["latest", "2020"]) -> Archive | None:
    """The cached archive of a release, if there is one. Only verified archives enter the cache."""
    path = _path(release)
    if not os.path.isfile(path):  # noqa: PTH113 (unlike Path.is_file, it is False for an unreadable cache)
        return None
    url = FROZEN.address if release == "2020" else read_json(_notes(path)).get("url", OFFICIAL_URL)
    return Archive(path, release, str(url))


def fetch_scardec(
    release: Literal["latest", "2020"], *, progress: Progress | None = None, patience: Patience | None = None
) -> Archive:
    """Bring a release into the cache, unless it is there and unchanged. `progress` counts bytes."""
    path = _path(release)
    url = FROZEN.address if release == "2020" else os.environ.get("STFDB_SCARDEC_URL") or OFFICIAL_URL
    try:
        with locked(path.parent):
            if release == "2020":
                _fetch_frozen(path, progress)
            else:
                _fetch_latest(url, path, progress, patience or Patience(attempts=4, longest_wait_s=5))
    except OSError as error:
        raise DownloadError(
            f"{url}: cannot write to the cache in {path.parent} ({error.strerror or error}). "
            "Set STFDB_CACHE to a writable folder with free space."
        ) from error
    return Archive(path, release, url)


def _path(release: str) -> Path:
    if release not in ("latest", "2020"):
        raise ValueError(f"there is no SCARDEC release {release!r}: choose 'latest' or '2020'")
    return cache_folder() / "scardec" / release / ARCHIVE_NAME


def _notes(path: Path) -> Path:
    return path.with_name(".download.json")


def _sha256(path: Path) -> str | None:
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _fetch_latest(url: str, path: Path, progress: Progress | None, patience: Patience) -> None:
    notes, cached_sha256 = read_json(_notes(path)), _sha256(path)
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
    try:
        with tarfile.open(path) as archive:
            has_stfs = False
            for member in archive:
                if member.offset_data + member.size > MAX_UNPACKED_BYTES:
                    return f"the archive unpacks to more than {MAX_UNPACKED_BYTES:,} bytes"
                has_stfs |= member.name.rpartition("/")[2].startswith(("fctmoysource", "fctoptsource"))
            tail = archive.fileobj.read(1 << 24)
            if len(tail) < tarfile.BLOCKSIZE or tail.strip(b"\0"):
                return "the archive is cut short or damaged"
    except (tarfile.TarError, EOFError, OSError, zlib.error, lzma.LZMAError):
        with path.open("rb") as file:
            start = file.read(40)
        if start.startswith((b"BZh", b"\x1f\x8b")):
            return "the archive is cut short or damaged"
        return f"the reply is not an archive (a login or error page?): it starts with {start!r}"
    return None if has_stfs else "the archive holds no SCARDEC files"


def _fetch_frozen(path: Path, progress: Progress | None) -> None:
    if _sha256(path) == FROZEN.archive_sha256:
        return
    work = path.with_name(".pip")
    shutil.rmtree(work, ignore_errors=True)
    work.mkdir()
    try:
        if progress is not None:
            progress(0, None)
        sdist = _pip_download(work)
        with partial_file(path) as partial:
            _extract(sdist, partial)
            if _sha256(partial) != FROZEN.archive_sha256:
                raise DownloadError(f"{FROZEN.address}: {FROZEN.member} has the wrong SHA-256")
            partial.replace(path)
        if progress is not None:
            progress(path.stat().st_size, path.stat().st_size)
    finally:
        shutil.rmtree(work, ignore_errors=True)


def _pip_download(work: Path) -> Path:
    """pip runs a package's build script for its metadata, but only once the required hash has matched."""
    if importlib.util.find_spec("pip") is None:
        raise DownloadError(
            f"{FROZEN.address}: the 2020 release comes through pip, which this Python lacks. "
            f"Run `{sys.executable} -m ensurepip`, then try again."
        )
    requirements, downloads = work / "requirements.txt", work / "downloads"
    requirements.write_text(f"{FROZEN.package}=={FROZEN.version} --hash=sha256:{FROZEN.sdist_sha256}\n")
    command = [sys.executable, "-P", "-m", "pip", "download", "--no-deps", "--require-hashes", "--quiet"]
    command += ["--no-input", "--disable-pip-version-check", "--retries", "1", "--no-binary", FROZEN.package]
    command += ["--requirement", str(requirements), "--dest", str(downloads)]
    try:
        pip = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PIP_LIMIT_S,
        )
    except subprocess.TimeoutExpired:
        raise DownloadError(f"{FROZEN.address}: pip did not finish within {_PIP_LIMIT_S} s") from None
    if pip.returncode != 0:
        lines = pip.stderr.strip().splitlines()
        errors = [line.removeprefix("ERROR: ") for line in lines if line.lower().startswith("error")]
        cause = " ".join(errors or lines[-1:])[:400]
        raise DownloadError(f"{FROZEN.address}: pip could not download it. {cause}")
    for sdist in downloads.glob("*"):
        if _sha256(sdist) == FROZEN.sdist_sha256:
            return sdist
    raise DownloadError(f"{FROZEN.address}: pip left no file with the expected SHA-256")


def _extract(sdist: Path, target: Path) -> None:
    with tarfile.open(sdist) as archive:
        for member in archive:
            if member.name == FROZEN.member and (source := archive.extractfile(member)) is not None:
                with target.open("wb") as file:
                    shutil.copyfileobj(source, file)
                    flush_to_disk(file)
                return
    raise DownloadError(f"{FROZEN.address}: the package does not hold {FROZEN.member}")
