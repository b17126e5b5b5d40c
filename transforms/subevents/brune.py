"""Brune subevents, M (2πfc)² s exp(−2πfc s) for s = t − t0 > 0 (Liu et al. 2022, eq. 1).

With x = 2πfc s and peak rate A, the pulse is A x exp(1 − x). It peaks at x = 1, and M = A e / 2πfc.

Each pulse takes the time of a local maximum of the STF and the residual's height there. Its corner is
fitted by least squares from the record's start to the STF's next minimum, and the last pulse's to the
record's end. The paper does not state that longer window: it is inferred from its Caroline Islands example.
"""

import math

import numpy as np
from numba import njit

from ..arrays import as_floats
from ..newton import MAX_STEPS, TOLERANCE, newton_step
from ..stf import Floats, Ints, StfBatch
from .kernel import Kernel
from .pulses import Pulses, SearchRules

MIN_CORNER_HZ, MAX_CORNER_HZ = 0.001, 5.0
_LOG_LOW, _LOG_HIGH = math.log(2 * math.pi * MIN_CORNER_HZ), math.log(2 * math.pi * MAX_CORNER_HZ)
# The cost has a kink wherever the onset crosses a sample, and so many shallow minima. They are
# searched on a coarse grid, then on a fine one about each of the coarse grid's minima.
_COARSE_STEPS, _FINE_STEPS = 40, 24
_FINE_STEP = (_LOG_HIGH - _LOG_LOW) / (_COARSE_STEPS * _FINE_STEPS)  # 0.9%
_REACH = 45.0  # in x; the pulse beyond is under the rounding error of its peak
# Distances between the two roots of x exp(1 − x) = 0.1, and of = 0.5.
_TENTH_WIDTH, _HALF_WIDTH = 4.85149892812063, 2.4463860370301265


@njit(cache=True, nogil=True, error_model="numpy")
def _grid_cost(residual: Floats, peak: int, end: int, step_s: float, node: int) -> float:
    """Half the squared error up to sample `end`, less a constant, taking the steps as even."""
    dx = math.exp(_LOG_LOW + node * _FINE_STEP) * step_s
    first = max(peak - int(1 / dx), 0)
    x = 1 + (first - peak) * dx
    decay, ratio = residual[peak] * math.exp(1 - x), math.exp(-dx)
    cost = 0.0
    for observed in residual[first : min(end, peak + int(_REACH / dx)) + 1]:
        cost += x * decay * (x * decay / 2 - observed)
        x += dx
        decay *= ratio
    return cost


@njit(cache=True, nogil=True, error_model="numpy")
def _fit_corner_hz(time: Floats, residual: Floats, peak: int, end: int) -> float:
    """The corner of least squared error: the best of the grids, then polished by Newton's method."""
    step_s, last_node = (time[end] - time[0]) / end, _COARSE_STEPS * _FINE_STEPS
    best, least = 0, math.inf
    below = here = math.inf
    for node in range(0, last_node + 2 * _FINE_STEPS, _FINE_STEPS):
        above = _grid_cost(residual, peak, end, step_s, node) if node <= last_node else math.inf
        if here < below and here <= above:
            for fine in range(max(node - 2 * _FINE_STEPS, 0), min(node, last_node) + 1):
                cost = _grid_cost(residual, peak, end, step_s, fine)
                if cost < least:
                    best, least = fine, cost
        below, here = here, above
    if best in (0, last_node):
        return MAX_CORNER_HZ if best else MIN_CORNER_HZ
    log_rate = _LOG_LOW + best * _FINE_STEP
    low, high = log_rate - _FINE_STEP, log_rate + _FINE_STEP
    for _ in range(MAX_STEPS):
        rate, previous = math.exp(log_rate), log_rate
        slope = curvature = 0.0
        for j in range(end + 1):
            u = rate * (time[j] - time[peak])  # x − 1
            if -1 < u < _REACH:
                decay = math.exp(-u)
                error, change = (1 + u) * decay - residual[j] / residual[peak], -u * u * decay
                slope += error * change
                curvature += change * (change + error * (2 - u))
        log_rate, low, high = newton_step(log_rate, slope, curvature, low, high)
        if abs(log_rate - previous) < TOLERANCE:
            break
    return math.exp(log_rate) / (2 * math.pi)


@njit(cache=True, nogil=True, error_model="numpy")
def _subtract(time: Floats, residual: Floats, peak: int, amplitude: float, corner_hz: float) -> None:
    for j in range(len(time)):
        x = 1 + 2 * math.pi * corner_hz * (time[j] - time[peak])
        if 0 < x < _REACH:
            residual[j] -= amplitude * x * math.exp(1 - x)


@njit(cache=True, nogil=True, error_model="numpy")
def _find_all(
    all_time: Floats,
    all_rate: Floats,
    all_residual: Floats,
    offsets: Ints,
    threshold: float,
    min_gap_s: float,
    found: Floats,
) -> int:
    count = 0
    for s in range(len(offsets) - 1):
        a, b = offsets[s], offsets[s + 1]
        time, rate, residual, last = all_time[a:b], all_rate[a:b], all_residual[a:b], b - a - 1
        floor = 0.0
        for i in range(last + 1):
            floor = max(floor, threshold * rate[i])
        end = latest = 0  # the latest pulse's window ends at `end`, and it peaks at `latest`
        for i in range(1, last):
            if i <= end or rate[i] <= floor or rate[i] <= rate[i - 1]:
                continue
            top = i  # a flat top is one maximum, at its middle
            while top < last and rate[top + 1] == rate[i]:
                top += 1
            peak = (i + top) // 2
            if top == last or rate[top + 1] > rate[i] or residual[peak] <= floor:
                continue
            end, is_falling = top + 1, True
            while end < last:
                if is_falling and rate[end + 1] >= rate[end] and time[end] > time[peak] + min_gap_s:
                    break
                end += 1
                if rate[end] != rate[end - 1]:
                    is_falling = rate[end] < rate[end - 1]
            amplitude, corner_hz = residual[peak], _fit_corner_hz(time, residual, peak, end)
            _subtract(time, residual, peak, amplitude, corner_hz)
            row = found[count]
            row[0], row[1], row[2], row[3] = s, time[peak], amplitude, corner_hz
            count, latest = count + 1, peak
        if 0 < end < last:  # only now is the last pulse known: put it back, and fit it to the record's end
            row = found[count - 1]
            _subtract(time, residual, latest, -row[2], row[3])
            row[3] = _fit_corner_hz(time, residual, latest, last)
            _subtract(time, residual, latest, row[2], row[3])
    return count


def _find(records: StfBatch, method: SearchRules) -> tuple[Pulses, Floats]:
    rate = records.moment_rate_nm_s
    residual, found = rate.copy(), np.empty((len(rate), 4))
    count = _find_all(
        records.time_s,
        rate,
        residual,
        records.offsets,
        float(method.threshold),
        float(method.min_gap_s),
        found,
    )
    stf_index, peak_time, peak_rate, corner = found[:count].T.copy()
    moment = peak_rate * math.e * _rise_time_s(corner)
    is_at_bound = (corner <= MIN_CORNER_HZ) | (corner >= MAX_CORNER_HZ)
    return Pulses(stf_index.astype(np.int64), peak_time, peak_rate, corner, moment, is_at_bound), residual


def _rise_time_s(corner_hz: Floats) -> Floats:
    return 1 / (2 * math.pi * corner_hz)


def _shape(lag_s: Floats, corner_hz: float) -> Floats:
    x = np.maximum(1 + 2 * math.pi * corner_hz * lag_s, 0)
    return as_floats(x * np.exp(1 - x))


KERNEL = Kernel(
    parameter="corner_hz",
    find=_find,
    shape=_shape,
    duration_s=lambda corner_hz: _TENTH_WIDTH * _rise_time_s(corner_hz),
    half_maximum_width_s=lambda corner_hz: _HALF_WIDTH * _rise_time_s(corner_hz),
    rise_time_s=_rise_time_s,
)
