"""The files at a path: one file, the members of an archive, or all that lie below a folder."""

import os
import stat
from collections.abc import Iterator
from pathlib import Path

from ..records import Rejection
from .archives import Entry, is_clutter, is_hidden_folder, printable, unpack


def entries(path: Path, skip: Path | None = None) -> Iterator[Entry]:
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
                with here.open("rb") as file:
                    yield from unpack(file, label, status.st_size)
            else:
                yield Rejection(label, "this is a pipe, socket or device. Save its content to a file first.")
        except FileNotFoundError:
            yield Rejection(label, "there is no such file or folder. Check the path.")
        except (OSError, ValueError) as error:
            cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else str(error)
            yield Rejection(label, f"the file cannot be opened: {cause}.")
