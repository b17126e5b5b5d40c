"""Spectral fits beside SciPy's, and the cost of the results that have no time scale of their own."""

import math
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.optimize import least_squares

from benchmarks.data import scardec_stfs
from benchmarks.measure import Result, cpu_seconds
from stfdb.ingest.limits import MAX_SAMPLES
from stfdb.transforms import (
    DEFAULT_METHODS,
    Method,
    Stf,
    StfBatch,
    decompose_batch,
    fit_corners,
    fit_summed_corners,
    measure_batch,
    replay_batch,
)
from stfdb.transforms.shapes.growth import measure_growth
from stfdb.transforms.spectra.energy import measure_energies
from stfdb.transforms.spectra.fits import fit_spectra
from stfdb.transforms.validation.stability import SCALED_PERTURBATIONS, assess_batch

_SCIPY_STRIDE = 10  # SciPy and its rival get every tenth STF
_CHUNK = 500  # STFs derived at once
_RELEASE_1_METHODS = (
    *(Method(threshold=threshold) for threshold in (0.1, 0.01, 0.05, 0.15)),
    Method(kernel="triangle"),
    Method(is_refined=True),
)


def scipy_fits(stf: Stf) -> dict[str, np.ndarray]:
    """Each spectral model's parameters for an evenly sampled STF with little noise, by SciPy's solver."""
    time_s, rate = stf.time_s, stf.moment_rate_nm_s
    released = np.maximum.accumulate(cumulative_trapezoid(rate, time_s, initial=0))
    span_s = np.ptp(np.interp([0.05, 0.95], released / released[-1], time_s))
    step_s = np.diff(time_s).mean()
    n = 2 ** int(np.ceil(np.log2(max(12.1 * span_s / step_s, len(rate) + 1))))
    power = np.abs(np.fft.rfft(rate / rate.sum(), n)) ** 2
    f = 0.1 / span_s * 10 ** (np.arange(38) / 16)
    within_bins = f[:, None] * 10 ** (np.array([-3, -1, 1, 3]) / 128)
    amplitude = np.sqrt(np.interp(within_bins**2, np.fft.rfftfreq(n, step_s) ** 2, power).mean(axis=1))
    n_bins = np.flatnonzero((amplitude >= 0.01) & (f <= 0.25 / step_s))[-1] + 1
    f, observed = f[:n_bins], np.log(amplitude[:n_bins])

    def fit(attenuation: Callable[..., np.ndarray], *start: float) -> np.ndarray:
        return np.exp(least_squares(lambda x: observed + np.log(attenuation(*np.exp(x))), np.log(start)).x)

    (corner_hz,) = brune = fit(lambda fc: 1 + (f / fc) ** 2, 0.7 / span_s)
    free = fit(lambda fc, falloff: 1 + (f / fc) ** falloff, corner_hz, 2)
    double = fit(lambda f1, f2: np.hypot(1, f / f1) * np.hypot(1, f / f2), corner_hz / 2, corner_hz * 2)
    return {"brune": brune, "free_falloff": free, "double_corner": np.sort(double)}


def _release_1_results(stfs: StfBatch) -> None:
    measure_batch(stfs)
    found = [decompose_batch(stfs, method) for method in _RELEASE_1_METHODS]
    assess_batch(stfs, found[0], _RELEASE_1_METHODS[0])
    fit_corners(stfs)
    fit_summed_corners(stfs, decompose_batch(stfs, Method(kernel="brune")))
    replay_batch(stfs)


def _scale_free_results(stfs: StfBatch) -> None:
    method = DEFAULT_METHODS["gaussian_scaled"]
    assess_batch(stfs, decompose_batch(stfs, method), method, SCALED_PERTURBATIONS)
    fit_spectra(stfs)
    measure_energies(stfs)
    measure_growth(stfs)


def _three_pulses(n_samples: int) -> StfBatch:
    time_s = np.linspace(0, 30, n_samples)
    rate = sum(np.exp(-0.5 * ((time_s - peak_s) / 1.5) ** 2) for peak_s in (6, 13, 22))
    return StfBatch.of([Stf(time_s, 1e18 * rate)])


def _peak_mb(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def _growth_with_samples() -> Iterator[Result]:
    few, many = MAX_SAMPLES // 100, MAX_SAMPLES
    n_log_n = many * math.log(many) / (few * math.log(few))
    small, large = (partial(_scale_free_results, _three_pulses(n)) for n in (few, many))
    for name, measure, unit in (("Time", cpu_seconds, "s"), ("Memory", _peak_mb, "MB")):
        label = f"{name} for the scale-free results of one STF of {many:,} samples"
        yield Result(label, measure(large), unit, f"{few:,} samples", measure(small), at_most=n_log_n)


def run() -> Iterator[Result]:
    some = scardec_stfs()[::_SCIPY_STRIDE]
    yield Result(
        f"Three spectral fits to each of {len(some)} STFs",
        cpu_seconds(partial(fit_spectra, StfBatch.of(some))),
        "s",
        "SciPy, one STF at a time",
        cpu_seconds(lambda: [scipy_fits(stf) for stf in some], repeats=2),
        at_most=1 / 30,
    )
    both = [*scardec_stfs("scardec"), *scardec_stfs("scardec_optimal")]
    chunks = [StfBatch.of(both[first : first + _CHUNK]) for first in range(0, len(both), _CHUNK)]
    yield Result(
        f"gaussian_scaled with support, spectral fits, energies and growth for {len(both):,} STFs",
        cpu_seconds(lambda: list(map(_scale_free_results, chunks)), repeats=2),
        "s",
        "release 1's default methods with support, corners and early warning",
        cpu_seconds(lambda: list(map(_release_1_results, chunks)), repeats=2),
        at_most=1,
    )
    yield from _growth_with_samples()
