"""The caller's side of a guarded query: its limits, and its result as a frame or a file."""

import json
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import polars as pl
import pyarrow as pa

from ..errors import QueryError
from ..query.frames import to_frame
from .process import Limits, NoAnswerError, run_limited
from .request import Request

_MAX_SHOWN_BYTES = 64 << 20
_MAX_DOWNLOAD_BYTES = 512 << 20
_MAX_QUERY_CHARACTERS = 100_000
_RUNNING = threading.BoundedSemaphore(4)  # bounds the memory of all visitors' queries together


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
    limits = Limits(request.timeout_s, request.memory_bytes)
    try:
        return run_limited("stfdb.sandbox.child", json.dumps(vars(request)).encode(), limits, "The query")
    except NoAnswerError as error:
        raise QueryError(str(error)) from None
    finally:
        _RUNNING.release()
