"""The time from a clean clone to the first answer, and that of reading SCARDEC, beside those of release 1.

Both are cloned from this repository, so only what is committed counts. Each is installed once before it is
timed, which fills the installers' download caches. The environment and the compiled code are made anew.
"""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from shlex import join

from benchmarks.data import scardec_archive
from benchmarks.measure import Result
from benchmarks.processes import CLOSED
from benchmarks.warehouse import STORE_ONLY
from stfdb.ingest.fetch.regimes import REGIMES

_REPOSITORY = Path(__file__).resolve().parents[1]
_RELEASE_1 = "5e406cd"
_READINGS = 7
_QUESTION = "SELECT count(*) FROM subevents"
# What would let a clone use this checkout's files or options.
_INHERITED = ("MAKEFLAGS", "MAKELEVEL", "NUMBA_CACHE_DIR", "PYTHONPATH", "STFDB_WAREHOUSE", "VENV")


def run() -> Iterator[Result]:
    beside = _REPOSITORY.parent / "shared" / "data" / "regimes"
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        now = _from_clone(one, "HEAD", scardec_archive(), beside if beside.is_dir() else REGIMES.fetch())
        before = _from_clone(other, _RELEASE_1, scardec_archive())
        read = ["clone/.venv/bin/python", "-c", STORE_ONLY, "ingest", scardec_archive(), "--warehouse", "new"]
        # In turns, so that a change in the machine's speed meets both.
        readings = [(_seconds(one, read), _seconds(other, read)) for _ in range(_READINGS)]
    yield Result(
        "From a clean clone to the first answer", sum(now), "s", "release 1", sum(before), at_most=0.5
    )
    yield Result("  cloning and installing", now[0], "s", "release 1", before[0])
    yield Result("  building and asking", now[1], "s", "release 1", before[1])
    now_s, before_s = map(min, zip(*readings, strict=True))
    yield Result("Read and store 7,606 STFs in that clone", now_s, "s", "release 1", before_s, at_most=1)


def _from_clone(scratch: str, commit: str, *downloads: Path) -> tuple[float, float]:
    """The seconds to clone and install a commit, and those from there to the answer."""

    def install(folder: str) -> float:
        return _seconds(
            scratch,
            ["git", "clone", "--no-checkout", _REPOSITORY, folder],
            ["git", "-C", folder, "checkout", commit],
            ["make", "-C", folder, ".venv/.installed"],
        )

    install("warming")
    return install("clone"), _seconds(
        scratch,
        ["make", "-C", "clone", "all", f"ARGS=--offline {join(map(str, downloads))}"],
        ["clone/.venv/bin/stfdb", "sql", _QUESTION, "--warehouse", "clone/data"],
    )


def _seconds(scratch: str, *commands: list[object]) -> float:
    environment = {name: value for name, value in os.environ.items() if name not in _INHERITED}
    environment |= CLOSED | {"STFDB_CACHE": f"{scratch}/cache"}
    start = time.perf_counter()
    for words in commands:
        done = subprocess.run(
            list(map(str, words)), cwd=scratch, env=environment, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(f"{words} failed:\n{done.stderr}")
    return time.perf_counter() - start
