"""The forward pass of Danré et al. (2019): fit a symmetric pulse to each peak, and subtract it."""

import math

import numpy as np
from numba import njit

from ..stf import Floats, Ints, StfBatch
from ..support import SUPPORT_LEVEL
from .kernels import Pulses
from .methods import Method

GAUSSIAN_REACH = 9.0  # in σ; the pulse beyond is under the rounding error of its peak
_STEP_QUANTUM_S = 2.0**-20  # steps that differ only by a file's rounding share one table


@njit(cache=True, nogil=True, error_model="numpy")
def height(x: float, is_triangle: bool) -> float:
    """The pulse at x widths from its peak of 1."""
    return max(1 - abs(x), 0.0) if is_triangle else math.exp(-0.5 * x * x)


def new_table(widths: Floats, samples_before: int, samples_after: int) -> Floats:
    """Work space for `best_width`, which may be reused for any number of STFs.

    Row d ≥ 1 holds each width's drop from the peak at d samples' distance, and row 0 the costs.
    The spare last column of row 0 remembers the step that the table was filled for.
    """
    return np.zeros((max(samples_before, samples_after) + 1, len(widths) + 1))


@njit(cache=True, nogil=True, error_model="numpy")
def best_width(
    time: Floats,
    residual: Floats,
    peak: int,
    before: int,
    after: int,
    widths: Floats,
    is_triangle: bool,
    table: Floats,
) -> int:
    """Index of the first width with the least squared error on samples peak − before to peak + after."""
    n = len(widths)
    before, after = min(before, peak), min(after, len(time) - 1 - peak)
    step = (time[peak + after] - time[peak - before]) / (before + after)
    step = math.floor(step / _STEP_QUANTUM_S + 0.5) * _STEP_QUANTUM_S
    if step != table[0, n]:
        table[0, n] = step
        for d in range(1, len(table)):
            for w in range(n):
                table[d, w] = 1 - height(d * step / widths[w], is_triangle)
    cost = table[0]
    for w in range(n):
        cost[w] = 0.0
    for d in range(1, max(before, after) + 1):
        # The two samples at distance d share a model value; terms without it are left out.
        count = observed = 0.0
        if d <= before:
            count += 1
            observed += 1 - residual[peak - d] / residual[peak]
        if d <= after:
            count += 1
            observed += 1 - residual[peak + d] / residual[peak]
        drop = table[d]
        for w in range(n):
            cost[w] += drop[w] * (count * drop[w] - 2 * observed)
    best, least = 0, cost[0]
    for w in range(1, n):
        if cost[w] < least:
            best, least = w, cost[w]
    return best


@njit(cache=True, nogil=True, error_model="numpy")
def subtract_pulse(time: Floats, residual: Floats, peak: int, width: float, is_triangle: bool) -> float:
    """Take a pulse of the residual's height at `peak` off it. Returns its trapezoid integral."""
    amplitude, last = residual[peak], len(time) - 1
    reach = width if is_triangle else GAUSSIAN_REACH * width
    j = peak
    while j > 0 and time[peak] - time[j - 1] < reach:
        j -= 1
    area = 0.0
    while j <= last and time[j] - time[peak] < reach:
        value = amplitude * height((time[j] - time[peak]) / width, is_triangle)
        residual[j] -= value
        area += value * (time[min(j + 1, last)] - time[max(j - 1, 0)])
        j += 1
    return area / 2


@njit(cache=True, nogil=True, error_model="numpy")
def strip_stf(
    time: Floats,
    residual: Floats,
    threshold: float,
    before: int,
    after: int,
    min_sigma_s: float,
    max_width_ratio: float,
    widths: Floats,
    is_triangle: bool,
    table: Floats,
    found: Floats,
) -> int:
    """Strip one resampled STF in place, and return the number of pulses.

    Row k of `found`, which needs a row per sample, gets pulse k's peak time, peak rate, width
    and moment.
    """
    n = len(time)
    maximum = 0.0
    for i in range(n):
        maximum = max(maximum, residual[i])
    end = n - 1
    while end > 0 and residual[end] < SUPPORT_LEVEL * maximum:
        end -= 1
    floor = max(threshold, SUPPORT_LEVEL) * maximum
    count = 0
    for i in range(1, min(end + 1, n - 1)):
        amplitude = residual[i]
        if amplitude > floor and amplitude > residual[i - 1] and amplitude > residual[i + 1] and time[i] > 0:
            width = widths[best_width(time, residual, i, before, after, widths, is_triangle, table)]
            length = 2 * width if is_triangle else 4 * width
            if 4 * min_sigma_s < length < max_width_ratio * time[end]:
                found[count, 0], found[count, 1], found[count, 2] = time[i], amplitude, width
                found[count, 3] = subtract_pulse(time, residual, i, width, is_triangle)
                count += 1
    return count


@njit(cache=True, nogil=True)
def _strip_all(
    time: Floats,
    residual: Floats,
    offsets: Ints,
    threshold: float,
    before: int,
    after: int,
    min_sigma_s: float,
    max_width_ratio: float,
    widths: Floats,
    is_triangle: bool,
    table: Floats,
    found: Floats,
    counts: Ints,
) -> None:
    total = 0
    for s in range(len(counts)):
        a, b = offsets[s], offsets[s + 1]
        counts[s] = strip_stf(
            time[a:b],
            residual[a:b],
            threshold,
            before,
            after,
            min_sigma_s,
            max_width_ratio,
            widths,
            is_triangle,
            table,
            found[total:],
        )
        total += counts[s]


def strip_batch(
    records: StfBatch, method: Method, widths: Floats, *, is_triangle: bool
) -> tuple[Pulses, Floats]:
    """The pulses of a resampled batch, and its samples less their sum."""
    residual = records.moment_rate_nm_s.copy()
    found = np.empty((len(residual), 4))
    counts = np.zeros(len(records), dtype=np.int64)
    _strip_all(
        records.time_s,
        residual,
        records.offsets,
        float(method.threshold),
        int(method.samples_before),
        int(method.samples_after),
        float(method.min_sigma_s),
        float(method.max_width_ratio),
        widths,
        is_triangle,
        new_table(widths, method.samples_before, method.samples_after),
        found,
        counts,
    )
    peak_time, peak_rate, width, moment = found[: counts.sum()].T.copy()
    is_at_bound = (width == widths[0]) | (width == widths[-1])
    stf_index = np.repeat(np.arange(len(records)), counts)
    return Pulses(stf_index, peak_time, peak_rate, width, moment, is_at_bound), residual
