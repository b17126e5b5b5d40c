"""What every benchmark shares: timing, and the row that it reports."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """One measurement beside its baseline from the same run. The target bounds their ratio."""

    name: str
    value: float
    unit: str
    baseline_name: str
    baseline: float
    at_most: float | None = None
    at_least: float | None = None
    limit: float | None = None  # a bound on the value itself, in its unit


def cpu_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The least processor time of several runs, so neither compiling nor other programs count."""
    times = []
    for _ in range(repeats):
        start = time.thread_time()
        work()
        times.append(time.thread_time() - start)
    return min(times)


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest wall time of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
