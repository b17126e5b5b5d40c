"""Work in a process of its own, which is stopped when it takes too much time or memory.

The parent calls `run_limited`, and the module that it names calls `answer_parent`. Memory is capped twice.
Linux refuses any allocation beyond `RLIMIT_DATA`. macOS does not enforce that limit, so the parent also
watches the process's resident memory, and kills it at the cap.
"""

import json
import math
import os
import resource
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import psutil

from ..errors import WarehouseError

THREADS = 2  # the most that the work should start
_REFUSED = 3  # the process's exit status when its output is a message
_WATCH_EVERY_S = 0.02
# Thread pools and allocators that reserve memory by the core would use up the cap on a large machine.
_LEAN = {"OPENBLAS_NUM_THREADS": "1", "POLARS_MAX_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


@dataclass(frozen=True)
class Limits:
    """What a process may use."""

    timeout_s: float
    memory_bytes: int
    may_write_files: bool = False


class NoAnswerError(WarehouseError):
    """The process refused the request, failed, or was stopped at a limit."""


def run_limited(module: str, request: bytes, limits: Limits, subject: str) -> bytes:
    """A module's answer to a request. `subject`, such as "The query", opens the message of a failure."""
    command = [sys.executable, "-B", "-P", "-m", module, json.dumps(_system_limits(limits))]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=os.environ | _LEAN) as child:
        threading.Thread(target=_watch_memory, args=(child, limits.memory_bytes), daemon=True).start()
        try:
            output, errors = child.communicate(request, limits.timeout_s)
        except subprocess.TimeoutExpired:
            raise NoAnswerError(
                f"{subject} was stopped at the time limit of {limits.timeout_s:g} s."
            ) from None
        finally:
            child.kill()
    if child.returncode == _REFUSED:
        raise NoAnswerError(output.decode())
    if child.returncode:
        last_line = errors.decode(errors="replace").strip().rpartition("\n")[2]
        if child.returncode < 0 or "MemoryError" in last_line:
            raise NoAnswerError(
                f"{subject} was stopped at the memory limit of {limits.memory_bytes >> 20:,} MB."
            )
        raise NoAnswerError(f"{subject} failed: {last_line[:500]}")
    return output


def answer_parent(answer: Callable[[bytes], bytes]) -> None:
    """Take on the limits and answer the request. A WarehouseError reaches the parent as its message."""
    for kind, value in json.loads(sys.argv[1]):
        with suppress(ValueError):  # the system's own limit is lower, or it has no such limit
            resource.setrlimit(kind, (value, value))
    try:
        sys.stdout.buffer.write(answer(sys.stdin.buffer.read()))
    except WarehouseError as error:
        sys.stdout.buffer.write(str(error).encode(errors="replace"))
        sys.exit(_REFUSED)


def _system_limits(limits: Limits) -> list[tuple[int, int]]:
    """The limits that the operating system is asked to enforce. That on CPU time outlives the parent."""
    return [
        (resource.RLIMIT_DATA, limits.memory_bytes),
        (resource.RLIMIT_CORE, 0),
        (resource.RLIMIT_CPU, math.ceil(limits.timeout_s * (THREADS + 1)) + 5),
        *([] if limits.may_write_files else [(resource.RLIMIT_FSIZE, 0)]),
    ]


def _watch_memory(child: "subprocess.Popen[bytes]", memory_bytes: int) -> None:
    with suppress(psutil.Error):  # it has ended
        process = psutil.Process(child.pid)
        while child.returncode is None:
            if process.memory_info().rss > memory_bytes:
                child.kill()
            time.sleep(_WATCH_EVERY_S)
