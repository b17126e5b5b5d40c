"""The download cache: where it is, and how files enter it whole or not at all."""

import fcntl
import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..errors import DownloadError


def cache_folder() -> Path:
    """`$STFDB_CACHE`, else the user's cache folder. It may not exist yet."""
    if chosen := os.environ.get("STFDB_CACHE"):
        return Path(chosen).expanduser().absolute()
    import platformdirs

    return platformdirs.user_cache_path("stfdb")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create a cache folder and wait to be its only writer. The lock ends with the process."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with (folder / ".lock").open("ab") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
    except OSError as error:
        raise DownloadError(
            f"cannot write to the cache in {folder} ({error.strerror or error}). "
            "Set STFDB_CACHE to a writable folder with free space."
        ) from error


@contextmanager
def partial_file(target: Path) -> Iterator[Path]:
    """A hidden path to fill and then move onto `target`; it is removed if that does not happen.

    The name is fixed, so the next holder of the folder's lock clears what a killed process left.
    """
    partial = target.with_name(f".{target.name}.partial")
    try:
        yield partial
    finally:
        partial.unlink(missing_ok=True)


def flush_to_disk(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())


def sha256_of(path: Path) -> str | None:
    """The checksum of a file, or None if there is no such file to read."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return None


def write_json(target: Path, content: Mapping[str, object]) -> None:
    """Replace a bookkeeping file in one step."""
    with partial_file(target) as partial:
        partial.write_text(json.dumps(content, sort_keys=True), encoding="utf-8")
        partial.replace(target)


def read_json(path: Path) -> dict[str, object]:
    """A bookkeeping file. A missing or damaged one reads as empty, which only costs a download."""
    try:
        content = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}
