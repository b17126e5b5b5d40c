"""The solvers' own Fourier transforms beside pocketfft's, which is the reason that they exist."""

from collections.abc import Iterator

import numpy as np
import scipy.fft
from numba import njit

from benchmarks.measure import Result, cpu_seconds
from stfdb.solver.arrays import WIDTH, Singles, aligned
from stfdb.solver.simd import fft, strips
from stfdb.solver.simd.tracing import traced

_REPEATS = 2000


@traced
def _there_and_back(plan: fft.Plan, x: Singles, spectrum: Singles) -> None:
    fft.forward(plan, x, spectrum)
    fft.inverse(plan, spectrum, x)


@traced
def _one_strip(plan: strips.StripPlan, strip: Singles, spare: Singles) -> None:
    strips.transform(plan, strip, spare)


def _own_us(transform, plan: object, size: int) -> float:
    """The time of a transform in a compiled loop. The numbers are zeros, which no gain can overflow."""

    @njit
    def repeat(plan: object, first: Singles, second: Singles) -> None:
        for _ in range(_REPEATS):
            transform(plan, first, second)

    arrays = aligned([], size), aligned([], size)
    return 1e6 * cpu_seconds(lambda: repeat(plan, *arrays)) / _REPEATS


def run() -> Iterator[Result]:
    """pocketfft gets many sequences a call, so that it uses vector instructions and Python costs nothing."""
    lines = np.zeros((16, 4096), np.float32)
    pocket_us = 1e6 * cpu_seconds(lambda: scipy.fft.irfft(scipy.fft.rfft(lines)), 200) / len(lines)
    own_us = _own_us(_there_and_back, fft.make_plan(4096)[0], 4096)
    yield Result("own real FFT of 4,096, there and back", own_us, "µs", "pocketfft", pocket_us, at_most=1)

    rows = np.zeros((128, 256), np.complex64)
    pocket_us = 1e6 * cpu_seconds(lambda: scipy.fft.fft(rows), 200) / len(rows)
    own_us = _own_us(_one_strip, strips.make_strip_plan(256), 256 * strips.POSITION) / WIDTH
    yield Result("own complex FFT of 256", own_us, "µs", "pocketfft", pocket_us, at_most=1)
