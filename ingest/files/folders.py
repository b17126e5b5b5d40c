"""The files at a path: one file, or all that lie below a folder."""

import os
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..records import Rejection
from .archives import Entry, is_clutter, is_hidden_folder, printable, unpack


class File(NamedTuple):
    """A file on disk, and the label that messages and provenance call it by."""

    path: Path
    label: str

    def entries(self) -> Iterator[Entry]:
        """The file's content, or that of each member if it is an archive."""
        try:
            with self.path.open("rb") as file:
                yield from unpack(file, self.label, os.fstat(file.fileno()).st_size)
        except (OSError, ValueError) as error:
            yield _unopened(self.label, error)


def entries(path: Path) -> Iterator[Entry]:
    """The content of every file at an absolute path, and of every member of its archives."""
    for file in files_at(path):
        yield from [file] if isinstance(file, Rejection) else file.entries()


def files_at(path: Path, skip: Path | None = None) -> Iterator[File | Rejection]:
    """Every file at an absolute path, sorted by name. Links are followed, and each folder is read once."""
    seen: set[tuple[int, int]] = set()
    if skip is not None and skip.is_dir():
        seen.add((skip.stat().st_dev, skip.stat().st_ino))
    pending = [(path, printable(path.name))]
    while pending:
        here, label = pending.pop()
        try:
            status = here.stat()
            if stat.S_ISDIR(status.st_mode):
                identity = (status.st_dev, status.st_ino)
                if identity not in seen and (here is path or not is_hidden_folder(here.name)):
                    seen.add(identity)
                    pending += [
                        (child, f"{label}/{printable(child.name)}")
                        for child in sorted(here.iterdir(), reverse=True)
                        if not is_clutter(here.name, child.name)
                    ]
            elif stat.S_ISREG(status.st_mode):
                yield File(here, label)
            else:
                yield Rejection(label, "this is a pipe, socket or device. Save its content to a file first.")
        except (OSError, ValueError) as error:
            yield _unopened(label, error)


def _unopened(label: str, error: Exception) -> Rejection:
    if isinstance(error, FileNotFoundError):
        return Rejection(label, "there is no such file or folder. Check the path.")
    cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else str(error)
    return Rejection(label, f"the file cannot be opened: {cause}.")
