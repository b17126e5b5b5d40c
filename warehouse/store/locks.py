"""Who may write, and when old files may go. The system drops a dead process's locks."""

import fcntl
import os
import socket
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from ..errors import LockedError

WRITER = ".writer.lock"
READERS = ".readers.lock"


@contextmanager
def writer_lock(root: Path) -> Iterator[None]:
    """Be the only writer, or say who is."""
    (root / READERS).open("a").close()
    with (root / WRITER).open("a+", encoding="utf-8", errors="replace") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.seek(0)
            holder = file.read().strip() or "another process"
            raise LockedError(
                f"The warehouse in {root} is being written by {holder}. Wait for it to end."
            ) from None
        command = " ".join([Path(sys.argv[0]).name, *sys.argv[1:4]]) if sys.argv else "python"
        since = datetime.now(UTC).strftime("%Y-%m-%d %H:%M:%S UTC")
        file.truncate(0)
        file.write(f"process {os.getpid()} on {socket.gethostname()} (`{command}`), since {since}")
        file.flush()
        try:
            yield
        finally:
            file.truncate(0)


class Pin:
    """Keeps writers from deleting the files of the state that a reader has opened."""

    def __init__(self, root: Path) -> None:
        self._descriptor: int | None = None
        # Where the file is absent or cannot be locked, no writer is at work either.
        with suppress(OSError):
            self._descriptor = os.open(root / READERS, os.O_RDONLY)
            fcntl.flock(self._descriptor, fcntl.LOCK_SH)

    def close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None


def has_readers(root: Path) -> bool:
    """Whether any reader holds a pin. One that comes later sees only the current manifest."""
    with (root / READERS).open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False
