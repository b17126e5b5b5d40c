"""Read an upload in a process of its own, which is stopped if a file unpacks or parses for too long."""

import pickle
import subprocess
import sys
from contextlib import closing
from itertools import islice

from stfdb import StfRecord
from stfdb.ingest import ReadOptions, Rejection, read_bytes

MAX_FILES = 50
MAX_SAMPLES = 200_000
MAX_SPAN_S = 1200.0
MAX_SUBFAULTS = 100_000
TIMEOUT_S = 60.0
_WAY_OUT = "Use `stfdb analyze` or `stfdb ingest`, which have no such limit."

Found = tuple[list[StfRecord], list[str]]


def read_upload(data: bytes, name: str, options: ReadOptions, timeout_s: float = TIMEOUT_S) -> Found:
    """The STFs in a file or archive, and a message for each thing in it that cannot be shown."""
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-m", __name__],
            input=pickle.dumps((data, name, options)),
            capture_output=True,
            timeout=timeout_s,
            check=True,
        )
    except subprocess.TimeoutExpired:
        return [], [f"{name}: reading it takes more than {timeout_s:g} s. {_WAY_OUT}"]
    except subprocess.CalledProcessError:
        return [], [f"{name}: the reader stopped, probably for want of memory. Try `stfdb analyze`."]
    found: Found = pickle.loads(child.stdout)
    return found


def _read(data: bytes, name: str, options: ReadOptions) -> Found:
    stfs, problems = [], []
    with closing(read_bytes(data, name, options)) as records:
        for record in islice(records, MAX_FILES):
            if isinstance(record, Rejection):
                problems.append(f"{record.source_file}: {record.reason}")
            elif isinstance(record, StfRecord):
                if excess := _excess(record):
                    problems.append(f"{record.name}: {excess}. {_WAY_OUT}")
                else:
                    stfs.append(record)
        if next(records, None) is not None:
            problems.append(f"{name}: only its first {MAX_FILES} records are read. {_WAY_OUT}")
    if not stfs and not problems:
        problems.append(f"{name}: it describes earthquakes but holds no STF. Load it with `stfdb ingest`.")
    return stfs, problems


def _excess(stf: StfRecord) -> str | None:
    sizes = {
        "samples": (len(stf.time_s), MAX_SAMPLES),
        "seconds": (stf.time_s[-1] - stf.time_s[0], MAX_SPAN_S),
        "subfaults": (len(stf.subfaults.slip_m) if stf.subfaults else 0, MAX_SUBFAULTS),
    }
    for unit, (size, limit) in sizes.items():
        if size > limit:
            return f"it has {size:,.0f} {unit}, and the explorer takes up to {limit:,.0f}"
    return None


if __name__ == "__main__":
    pickle.dump(_read(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
