"""The forward pass of Danré et al. (2019): fit a pulse to each peak, and subtract it."""

import math

import numpy as np
from numba import njit

from ..stf import Floats, Ints, StfBatch
from ..support import SUPPORT_LEVEL
from .profile import NODES_PER_UNIT, SIDE_NODES, Profile
from .pulses import Pulses, SearchRules

GAUSSIAN_REACH = 9.0  # in σ; the pulse beyond is under the rounding error of its peak
GAUSSIAN = Profile(heights=np.empty(0), reach=GAUSSIAN_REACH, length=4.0)
_STEP_QUANTUM_S = 2.0**-20  # steps that differ only by a file's rounding share one table


@njit(cache=True, nogil=True, error_model="numpy")
def height(x: float, heights: Floats) -> float:
    """The height at x of the `Profile` with these heights."""
    if not len(heights):
        return math.exp(-0.5 * x * x)
    node = int(NODES_PER_UNIT * abs(x) / (1 + abs(x)))
    if node >= SIDE_NODES:
        return 0.0
    near, far = node / (NODES_PER_UNIT - node), (node + 1) / (NODES_PER_UNIT - node - 1)
    side = 1 if x > 0 else -1
    inner, outer = heights[SIDE_NODES + side * node], heights[SIDE_NODES + side * (node + 1)]
    return float(inner + (outer - inner) * (abs(x) - near) / (far - near))


def new_table(widths: Floats, samples_before: int, samples_after: int) -> Floats:
    """Work space for `best_width`, which may be reused for any number of STFs.

    Rows d and −d hold each width's drop at d samples after and before the peak, and row 0 the costs.
    The spare last column of row 0 remembers the step that the table was filled for.
    """
    return np.zeros((2 * max(samples_before, samples_after) + 1, len(widths) + 1))


@njit(cache=True, nogil=True, error_model="numpy")
def best_width(
    time: Floats,
    residual: Floats,
    peak: int,
    before: int,
    after: int,
    widths: Floats,
    heights: Floats,
    table: Floats,
) -> int:
    """Index of the first width with the least squared error on samples peak − before to peak + after."""
    n, is_symmetric = len(widths), not len(heights)
    before, after = min(before, peak), min(after, len(time) - 1 - peak)
    step = (time[peak + after] - time[peak - before]) / (before + after)
    step = math.floor(step / _STEP_QUANTUM_S + 0.5) * _STEP_QUANTUM_S
    if step != table[0, n]:
        table[0, n] = step
        for d in range(1 if is_symmetric else -(len(table) // 2), len(table) // 2 + 1):
            for w in range(n):
                table[d, w] = 1 - height(d * step / widths[w], heights)
    cost = table[0]
    for w in range(n):
        cost[w] = 0.0
    for distance in range(1, max(before, after) + 1):
        count = observed = 0.0
        for d in (-distance, distance):
            if -before <= d <= after:
                count += 1
                observed += 1 - residual[peak + d] / residual[peak]
            # The two samples of a symmetric pulse share a model value. Terms without it are left out.
            if count and (d > 0 or not is_symmetric):
                drop = table[d]
                for w in range(n):
                    cost[w] += drop[w] * (count * drop[w] - 2 * observed)
                count = observed = 0.0
    best, least = 0, cost[0]
    for w in range(1, n):
        if cost[w] < least:
            best, least = w, cost[w]
    return best


@njit(cache=True, nogil=True, error_model="numpy")
def subtract_pulse(
    time: Floats, residual: Floats, peak: int, width: float, heights: Floats, reach_s: float
) -> float:
    """Take a pulse of the residual's height at `peak` off it. Returns its trapezoid integral."""
    amplitude, last = residual[peak], len(time) - 1
    j = peak
    while j > 0 and time[peak] - time[j - 1] < reach_s:
        j -= 1
    area = 0.0
    while j <= last and time[j] - time[peak] < reach_s:
        value = amplitude * height((time[j] - time[peak]) / width, heights)
        residual[j] -= value
        area += value * (time[min(j + 1, last)] - time[max(j - 1, 0)])
        j += 1
    return area / 2


@njit(cache=True, nogil=True, error_model="numpy")
def _strip_all(
    times: Floats,
    residuals: Floats,
    offsets: Ints,
    threshold: float,
    before: int,
    after: int,
    min_width_s: float,
    max_width_ratio: float,
    widths: Floats,
    heights: Floats,
    reach: float,
    table: Floats,
    found: Floats,
) -> int:
    """Take the pulses off `residuals`, resampled STFs, and return their number.

    A row of `found` gets the STF, peak time, peak rate, width and moment.
    """
    count = 0
    for stf in range(len(offsets) - 1):
        time, residual = times[offsets[stf] : offsets[stf + 1]], residuals[offsets[stf] : offsets[stf + 1]]
        maximum = 0.0
        for value in residual:
            maximum = max(maximum, value)
        end = len(time) - 1
        while end > 0 and residual[end] < SUPPORT_LEVEL * maximum:
            end -= 1
        floor = max(threshold, SUPPORT_LEVEL) * maximum
        for i in range(1, min(end + 1, len(time) - 1)):
            amplitude = residual[i]
            if amplitude > max(floor, residual[i - 1], residual[i + 1]) and time[i] > 0:
                width = widths[best_width(time, residual, i, before, after, widths, heights, table)]
                if min_width_s < width < max_width_ratio * time[end]:
                    row = found[count]
                    row[0], row[1], row[2], row[3] = stf, time[i], amplitude, width
                    row[4] = subtract_pulse(time, residual, i, width, heights, reach * width)
                    count += 1
    return count


def strip_batch(
    records: StfBatch, rules: SearchRules, widths: Floats, pulse: Profile
) -> tuple[Pulses, Floats]:
    """The pulses of a resampled batch, each with one of `widths`, and its samples less their sum."""
    residual = records.moment_rate_nm_s.copy()
    found = np.empty((len(residual), 5))
    count = _strip_all(
        records.time_s,
        residual,
        records.offsets,
        float(rules.threshold),
        int(rules.samples_before),
        int(rules.samples_after),
        4 * rules.min_sigma_s / pulse.length,
        rules.max_width_ratio / pulse.length,
        widths,
        pulse.heights,
        pulse.reach,
        new_table(widths, rules.samples_before, rules.samples_after),
        found,
    )
    stf_index, peak_time, peak_rate, width, moment = found[:count].T.copy()
    is_at_bound = (width == widths[0]) | (width == widths[-1])
    return Pulses(stf_index.astype(np.int64), peak_time, peak_rate, width, moment, is_at_bound), residual
