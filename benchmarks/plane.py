"""The three-dimensional solver: its errors on fine grids, its cost, and its memory."""

import sys
import timeit
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import thread_time

import numpy as np
import scipy.fft

from benchmarks.measure import Result, cpu_seconds
from benchmarks.solver import peak_mb, two_threads
from stfdb.solver import Scenario, run_scenario, solve_plane
from tests.solver.plane import cases

_REFERENCE = Path(__file__).resolve().parents[2] / "shared" / "reference"
_GRID, _TENFOLD_GRID = (128, 256), (320, 1024)
_STEP_S = 0.35 * 200 / 3464


def _error(name: str, error: float, allowed_percent: float) -> Result:
    return Result(name, 100 * error, "%", "allowed", allowed_percent, at_most=1)


def _against_other_programs() -> Iterator[Result]:
    if not _REFERENCE.is_dir():
        print("TPV3 and uguca are left out: their solutions are not in ../shared/reference.", file=sys.stderr)
        return
    times, *slips = cases.tpv3_errors(_REFERENCE / "tpv3")
    yield _error("TPV3 at 100 m: rupture times, RMS over their mean", times, 0.5)
    for station, error in enumerate(slips, 1):
        yield _error(f"TPV3 at 100 m: final slip at P{station}", error, 2.5)
    for case in "ab":
        errors = cases.uguca_errors(_REFERENCE / "solver_3d", case)
        for name, error, allowed in zip(("moment", "slip", "STF"), errors, (1, 1, 4), strict=True):
            yield _error(f"uguca's case {case}: {name}", error, allowed)


def _against_closed_forms() -> Iterator[Result]:
    errors = {cells: 100 * np.array(cases.circular_crack_errors(cells)) for cells in (12, 24, 48)}
    for index, name in enumerate(("moment", "slip")):
        for cells, limit in ((24, None), (48, 2)):
            row = f"static circular crack, radius of {cells} cells: {name}"
            fine, coarse = errors[cells][index], errors[cells // 2][index]
            yield Result(row, fine, "%", f"{cells // 2} cells", coarse, at_most=1, limit=limit)
    for nodes in (64, 128):
        rupture, released, radiated = cases.energy_budget(nodes)
        gap = abs((rupture.fracture_energy_j + radiated) / released - 1)
        yield _error(f"3-D energy budget, {nodes} nodes a side: gap", gap, 1)
        difference = abs(rupture.radiated_energy_j / radiated - 1)
        yield _error("its radiated energy, against the waves sent out", difference, 5)


def _never_resting(shape: tuple[int, int], steps: int) -> None:
    """A run in which every node slips, so that no row skips its transforms."""
    prestress_pa = np.random.default_rng(0).uniform(75e6, 90e6, shape)
    solve_plane(prestress_pa, 0.2 * shape[1], max_time_s=steps * _STEP_S)


def _step_us(shape: tuple[int, int], steps: int) -> float:
    """The cost of a step, less that of setting the run up and of summing it up."""
    short, long = (cpu_seconds(partial(_never_resting, shape, n), 2) for n in (2, 2 + steps))
    return 1e6 * (long - short) / steps


def _step_costs() -> Iterator[Result]:
    """The three are timed in turn, so that they meet the same load."""
    samples = np.random.default_rng(0).random(_GRID, np.float32)
    rfft2 = timeit.Timer(lambda: scipy.fft.rfft2(samples), timer=thread_time)
    rounds = [
        (rfft2.timeit(1000) * 1e3, _step_us(_GRID, 500), _step_us(_TENFOLD_GRID, 100)) for _ in range(3)
    ]
    rfft2_us, step_us, tenfold_us = np.min(rounds, axis=0).tolist()
    yield Result("3-D step, 128 by 256 nodes", step_us, "µs", "scipy.fft.rfft2", rfft2_us, at_most=5)
    yield Result("3-D step, 320 by 1,024 nodes", tenfold_us, "µs", "128 by 256", step_us, at_most=15)


def run() -> Iterator[Result]:
    yield from _against_other_programs()
    yield from _against_closed_forms()
    yield from _step_costs()
    scenario = Scenario.of("self_affine_3d", nodes=256, domain_km=51.2, aspect_ratio=2)
    yield two_threads("3-D ruptures", lambda seed: len(run_scenario(scenario, seed).time_s), range(16))
    long, short = (peak_mb(partial(_never_resting, _GRID, steps)) for steps in (3000, 300))
    yield Result("3-D solver memory, 3,000 steps", long, "MB", "300 steps", short, at_most=1.05)
