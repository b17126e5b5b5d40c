"""The compiled fits beside plain NumPy and SciPy versions of the same methods, on one core."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import find_peaks

from benchmarks.data import scardec_stfs
from benchmarks.measure import Result, cpu_seconds
from stfdb.transforms import (
    DEFAULT_METHODS,
    Stf,
    StfBatch,
    decompose_batch,
    fit_corners,
    fit_summed_corners,
    measure_batch,
    replay_batch,
)

_SCIPY_STRIDE = 10  # SciPy and its rival get every tenth STF


def numpy_gaussians(stf: Stf) -> list[tuple[float, float, float]]:
    """Peak time, σ and moment of each subevent, with the grid search vectorised."""
    time_s, residual = stf.time_s, stf.moment_rate_nm_s.copy()
    sigmas = np.linspace(0.01 / 2.335, 300 / 2.335, 700)
    duration_s, floor = time_s[residual >= 0.001 * residual.max()][-1], 0.1 * residual.max()
    found = []
    for i in np.flatnonzero((time_s > 0) & (residual > floor)):
        if 0 < i < len(time_s) - 1 and residual[i] > max(floor, residual[i - 1], residual[i + 1]):
            window = slice(max(i - 5, 0), i + 5)
            trials = residual[i] * np.exp(-0.5 * ((time_s[window] - time_s[i]) / sigmas[:, None]) ** 2)
            sigma = sigmas[((trials - residual[window]) ** 2).sum(axis=1).argmin()]
            if 1 < 4 * sigma < 1.2 * duration_s:
                pulse = residual[i] * np.exp(-0.5 * ((time_s - time_s[i]) / sigma) ** 2)
                residual -= pulse
                found.append((time_s[i], sigma, float(np.trapezoid(pulse, time_s))))
    return found


def scipy_corner_hz(stf: Stf, high_hz: float = 2.0) -> float:
    """The corner of an STF at SCARDEC's step, by the trust-region reflective solver."""
    amplitude = np.abs(np.fft.rfft(stf.moment_rate_nm_s, 4096))
    frequency = np.fft.rfftfreq(4096, np.diff(stf.time_s).mean())
    band = (frequency >= 0.01) & (frequency <= high_hz)
    f, observed = frequency[band], np.log10(np.maximum(amplitude[band] / amplitude[0], 1e-12))
    fit = least_squares(
        lambda corner: observed + np.log10(1 + (f / corner[0]) ** 2),
        [0.1],
        bounds=(1e-4, 200),
        loss="huber",
        f_scale=0.1,
    )
    return float(fit.x[0])


def scipy_brunes(stf: Stf) -> list[tuple[float, float]]:
    """Peak time and corner of each Brune subevent, by the trust-region reflective solver."""
    time_s, rate = stf.time_s, stf.moment_rate_nm_s / stf.moment_rate_nm_s.max()
    residual, minima = rate.copy(), find_peaks(-rate, plateau_size=1)[1]["left_edges"]

    def shape(corner_hz: float, lag_s: np.ndarray) -> np.ndarray:
        x = np.maximum(1 + 2 * np.pi * corner_hz * lag_s, 0)
        return x * np.exp(1 - x)

    def fit_hz(i: int, end: int, left: np.ndarray) -> float:
        lag_s, observed = time_s[: end + 1] - time_s[i], left[: end + 1] / left[i]
        fit = least_squares(lambda corner: shape(corner[0], lag_s) - observed, [0.2], bounds=(0.001, 5))
        return float(fit.x[0])

    found, end = [], 0
    for i in find_peaks(rate, height=0.1)[0]:
        if i > end and residual[i] > 0.1:
            end = next((j for j in minima if time_s[j] > time_s[i] + 0.5), len(rate) - 1)
            corner_hz, latest, before = fit_hz(i, end, residual), i, residual
            residual = before - before[i] * shape(corner_hz, time_s - time_s[i])
            found.append((time_s[i], corner_hz))
    if found and end < len(rate) - 1:  # the last pulse is fitted to the record's end
        found[-1] = time_s[latest], fit_hz(latest, len(rate) - 1, before)
    return found


def _derive_everything(batch: StfBatch) -> None:
    measure_batch(batch)
    results = {name: decompose_batch(batch, method) for name, method in DEFAULT_METHODS.items()}
    fit_corners(batch)
    fit_summed_corners(batch, results["brune"])
    replay_batch(batch)


def run() -> Iterator[Result]:
    stfs = [record for record in scardec_stfs() if record.name < "2018"]
    batch = StfBatch.of(stfs)
    numpy_s = cpu_seconds(lambda: [numpy_gaussians(stf) for stf in stfs], repeats=1)
    gaussian_s = cpu_seconds(lambda: decompose_batch(batch, DEFAULT_METHODS["gaussian"]))
    yield Result(
        f"Gaussian subevents of {len(stfs):,} STFs", gaussian_s, "s", "plain NumPy", numpy_s, limit=0.2
    )

    some = stfs[::_SCIPY_STRIDE]
    few = StfBatch.of(some)
    for name, compiled, plain in (
        ("Corner frequencies", lambda: fit_corners(few), scipy_corner_hz),
        ("Brune subevents", lambda: decompose_batch(few, DEFAULT_METHODS["brune"]), scipy_brunes),
    ):
        scipy_s = cpu_seconds(lambda plain=plain: [plain(stf) for stf in some], repeats=2)
        label = f"{name} of {len(some)} STFs"
        yield Result(label, cpu_seconds(compiled), "s", "SciPy, one STF at a time", scipy_s, at_most=1 / 30)

    both = StfBatch.of([record for name in ("scardec", "scardec_optimal") for record in scardec_stfs(name)])
    yield Result(
        f"Every default method, corners and early warning for {len(both):,} STFs, on one core",
        cpu_seconds(lambda: _derive_everything(both), repeats=2),
        "s",
        f"plain NumPy, Gaussian only, {len(stfs):,} STFs",
        numpy_s,
        limit=15.0,
    )
