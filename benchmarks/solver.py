"""The two-dimensional solver's cost per step, its scaling over threads, and its memory."""

import time
import timeit
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import scipy.fft

from benchmarks.measure import Result, best_seconds
from stfdb.solver import Scenario, make_prestress, run_scenario, solve
from tests.solver.line.oracle import solve_directly

SCENARIO = Scenario()
SEEDS = range(24)


def _cpu_seconds(work: Callable[[], object], number: int = 1) -> float:
    return timeit.timeit(work, number=number, timer=time.thread_time) / number


def _steps(seed: int) -> int:
    return len(run_scenario(SCENARIO, seed).time_s)


def _step_cost() -> Result:
    """Whole runs, prestress included, timed in turn with the baseline so that both meet the same load."""
    samples = np.random.default_rng(0).normal(size=4096)
    steps = sum(map(_steps, SEEDS))
    run_s, rfft_s = 0.0, []
    for seed in SEEDS:
        run_s += _cpu_seconds(lambda seed=seed: _steps(seed))
        rfft_s.append(_cpu_seconds(lambda: scipy.fft.rfft(samples), 500))
    step_us, rfft_us = 1e6 * run_s / steps, 1e6 * float(np.mean(rfft_s))
    return Result("solver step, 4,096 nodes", step_us, "µs", "scipy.fft.rfft(4096)", rfft_us, at_most=2)


def _against_direct() -> Result:
    """A run near the ensemble's mean length. The direct cost grows as the square of the steps."""
    steps = {seed: _steps(seed) for seed in SEEDS}
    seed = min(steps, key=lambda seed: abs(steps[seed] - np.mean(list(steps.values()))))
    prestress = make_prestress(SCENARIO, seed)
    direct_s = _cpu_seconds(lambda: solve_directly(prestress, SCENARIO.domain_km, steps[seed]))
    fast_s = _cpu_seconds(lambda: solve(prestress, SCENARIO.domain_km), 5)
    name = f"ruptures of {steps[seed]:,} steps"
    return Result(name, 1 / fast_s, "runs/s", "direct convolution", 1 / direct_s, at_least=20)


def two_threads(name: str, steps: Callable[[int], int], seeds: range) -> Result:
    """Runs a second on two threads and on one. `steps` runs a seed and returns its number of steps."""
    ordered = sorted(seeds, key=steps, reverse=True)  # no long run is left for one thread at the end

    def runs_per_second(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            return len(seeds) / best_seconds(lambda: list(pool.map(steps, ordered)), repeats=1)

    two, one = np.max([(runs_per_second(2), runs_per_second(1)) for _ in range(3)], axis=0).tolist()
    return Result(f"{name} on two threads", two, "runs/s", "one thread", one, at_least=1.8)


def peak_mb(work: Callable[[], object]) -> float:
    """The most memory that Python and NumPy held at once during the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _memory() -> Iterator[Result]:
    """Only the STF that is returned grows with the steps."""
    never_stops = np.full(SCENARIO.nodes, 90e6)
    long, short = (peak_mb(lambda n=n: solve(never_stops, 400, max_crossings=n)) for n in (1.0, 0.1))
    yield Result("solver memory, 8,192 steps", long, "MB", "820 steps", short, at_most=1.25)
    many, few = (peak_mb(lambda n=n: sum(_steps(0) for _ in range(n))) for n in (30, 3))
    yield Result("solver memory, 30 runs", many, "MB", "3 runs", few, at_most=1.1)


def run() -> Iterator[Result]:
    run_scenario(SCENARIO, 0)
    yield _step_cost()
    yield _against_direct()
    yield two_threads("ruptures", _steps, SEEDS)
    yield from _memory()
