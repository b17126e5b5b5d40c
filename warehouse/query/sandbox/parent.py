"""Start a guarded query's process, and kill it if it overstays."""

import json
import os
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import polars as pl
import pyarrow as pa

from ...errors import QueryError
from ..frames import to_frame
from .request import REFUSED, Request

_MAX_SHOWN_BYTES = 64 << 20
_MAX_DOWNLOAD_BYTES = 512 << 20
_MAX_QUERY_CHARACTERS = 100_000
_RUNNING = threading.BoundedSemaphore(4)  # bounds the memory of all visitors' queries together
# Thread pools and allocators that reserve memory by the core would use up the cap on a large machine.
_LEAN = {"OPENBLAS_NUM_THREADS": "1", "POLARS_MAX_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


@dataclass(frozen=True)
class GuardedResult:
    """The first rows of a result, and whether there were more."""

    frame: pl.DataFrame
    is_truncated: bool
    seconds: float


def first_rows(root: Path, query: str, max_rows: int, timeout_s: float) -> GuardedResult:
    start = time.monotonic()
    stream = run(Request(str(root), query, "arrow", timeout_s, _MAX_SHOWN_BYTES, max_rows + 1))
    frame = to_frame(pa.ipc.open_stream(stream).read_all())
    return GuardedResult(frame.head(max_rows), frame.height > max_rows, time.monotonic() - start)


def whole_file(root: Path, query: str, to: Literal["csv", "parquet"], timeout_s: float) -> bytes:
    if to not in ("csv", "parquet"):
        raise QueryError(f"A download is csv or parquet, not {to!r}.")
    return run(Request(str(root), query, to, timeout_s, _MAX_DOWNLOAD_BYTES))


def run(request: Request) -> bytes:
    """The child's output, or a QueryError that says why there is none."""
    if len(request.query) > _MAX_QUERY_CHARACTERS or "\0" in request.query:
        raise QueryError(f"A query is text of at most {_MAX_QUERY_CHARACTERS:,} characters.")
    if not _RUNNING.acquire(timeout=request.timeout_s):
        raise QueryError("Too many queries are running. Try again in a moment.")
    try:
        child = subprocess.run(
            [sys.executable, "-B", "-P", "-m", "stfdb.query.sandbox.child"],
            input=json.dumps(vars(request)).encode(),
            capture_output=True,
            timeout=request.timeout_s,
            env=os.environ | _LEAN,
        )
    except subprocess.TimeoutExpired:
        raise QueryError(f"The query was stopped at the time limit of {request.timeout_s:g} s.") from None
    finally:
        _RUNNING.release()
    if child.returncode == REFUSED:
        raise QueryError(child.stdout.decode())
    if child.returncode:
        last_line = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        if child.returncode < 0 or "MemoryError" in last_line:
            raise QueryError(f"The query was stopped at the memory limit of {request.memory_bytes >> 20} MB.")
        raise QueryError(f"The query failed: {last_line[:500]}")
    return child.stdout
