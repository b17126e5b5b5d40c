"""Read someone else's file in a process of its own, since a small file can unpack into a huge one."""

import pickle
from contextlib import closing

from stfdb.ingest import ReadOptions, Rejection, StfRecord, read_bytes

from .process import Limits, NoAnswerError, answer_parent, run_limited

MAX_RECORDS = 500
# What the caller is handed stays in its memory, so this is limited too: for one STF, and for all together.
_MAX_SIZES = {"samples": (200_000, 2_000_000), "subfaults": (100_000, 300_000)}
_WAY_OUT = "Use `stfdb analyze` or `stfdb ingest`, which have no such limit."

Found = tuple[list[StfRecord], list[str]]


def read_guarded(
    data: bytes,
    name: str,
    options: ReadOptions | None = None,
    *,
    timeout_s: float = 60.0,
    memory_bytes: int = 1 << 30,
) -> Found:
    """The STFs in the contents of a file or archive, and a message for each thing in it that was not read.

    The reading is stopped at the limits on time and memory. It gives at most 500 STFs, each of up to 200,000
    samples and 100,000 subfaults.

    >>> stfs, problems = read_guarded(b"time_s,moment_rate_nm_s\\n0,0\\n1,2e17\\n2,1e17\\n3,0\\n", "mine.csv")
    >>> [stf.stf_id for stf in stfs], problems
    (['user:mine'], [])
    """
    request = pickle.dumps((data, name, options or ReadOptions()))
    limits = Limits(timeout_s, memory_bytes, may_write_files=True)  # some libraries read only from a file
    try:
        found: Found = pickle.loads(run_limited(__name__, request, limits, f"Reading {name}"))
    except NoAnswerError as error:
        return [], [f"{error} {_WAY_OUT}"]
    return found


def _read(data: bytes, name: str, options: ReadOptions) -> Found:
    stfs: list[StfRecord] = []
    problems = []
    with closing(read_bytes(data, name, options)) as records:
        for number, record in enumerate(records):
            if number == MAX_RECORDS or _excess(stfs, together=True):
                problems.append(f"{name}: only its first {number:,} records are read. {_WAY_OUT}")
                break
            if isinstance(record, Rejection):
                problems.append(f"{record.source_file}: {record.reason}")
            elif isinstance(record, StfRecord):
                if excess := _excess([record], together=False):
                    problems.append(f"{record.name}: {excess}. {_WAY_OUT}")
                else:
                    stfs.append(record)
    if not stfs and not problems:
        problems.append(f"{name}: it describes earthquakes but holds no STF. Load it with `stfdb ingest`.")
    return stfs, problems


def _excess(stfs: list[StfRecord], *, together: bool) -> str | None:
    sizes = {
        "samples": sum(len(stf.time_s) for stf in stfs),
        "subfaults": sum(len(stf.subfaults.slip_m) for stf in stfs if stf.subfaults),
    }
    for unit, (for_one, for_all) in _MAX_SIZES.items():
        if sizes[unit] > (limit := for_all if together else for_one):
            return f"it has {sizes[unit]:,} {unit}, and the limit here is {limit:,}"
    return None


if __name__ == "__main__":
    answer_parent(lambda request: pickle.dumps(_read(*pickle.loads(request))))
