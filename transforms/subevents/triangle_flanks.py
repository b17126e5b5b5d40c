"""Triangles fitted to the whole of each peak's flanks: the kernel of the default method `triangle`.

Ten samples about a rounded top look like a very flat triangle, so the kernel `triangle` makes its pulses
too wide, or rejects them. Here the window grows on each side for as long as the residual falls and is
positive, and the half-width is exact instead of taken from a grid. Everything else is the same.
"""

import math
from dataclasses import replace

import numpy as np
from numba import njit

from ..stf import Floats, StfBatch
from ..support import SUPPORT_LEVEL, last_time_s
from . import triangle
from .forward_pass import subtract_pulse
from .profile import Profile
from .pulses import Pulses, SearchRules

_HEIGHTS = Profile.of(triangle.shape).heights


@njit(cache=True, nogil=True, error_model="numpy")
def _half_width_s(time: Floats, residual: Floats, peak: int, first: int, last: int) -> float:
    """The exact least-squares half-width: the cost is quadratic in 1/h while no sample enters or leaves."""
    left, right = peak - 1, peak + 1
    xx = xy = constant = 0.0
    best, least = math.inf, math.inf
    distance, j = 0.0, peak
    while distance < math.inf:
        near, observed = distance, residual[j] / residual[peak]
        xx += near * near
        xy += near * (1 - observed)
        constant += 1 - 2 * observed
        to_left = time[peak] - time[left] if left >= first else math.inf
        to_right = time[right] - time[peak] if right <= last else math.inf
        if to_left < to_right:
            distance, j, left = to_left, left, left - 1
        else:
            distance, j, right = to_right, right, right + 1
        width = min(max(xx / xy, near), distance) if xy > 0 else distance
        cost = constant - 2 * xy / width + xx / width**2
        if cost < least:
            best, least = width, cost
    return best


@njit(cache=True, nogil=True, error_model="numpy")
def _strip(
    time: Floats,
    residual: Floats,
    floor: float,
    before: int,
    after: int,
    limits: Floats,
    heights: Floats,
    found: Floats,
) -> int:
    count, end = 0, len(time) - 1
    for i in range(1, end):
        amplitude = residual[i]
        if amplitude > floor and amplitude > residual[i - 1] and amplitude > residual[i + 1] and time[i] > 0:
            first = last = i
            while first > 0 and residual[first] > max(residual[first - 1], 0.0):
                first -= 1
            while last < end and residual[last] > max(residual[last + 1], 0.0):
                last += 1
            first, last = max(min(first, i - before), 0), min(max(last, i + after), end)
            width = _half_width_s(time, residual, i, first, last)
            if limits[0] < 2 * width < limits[1]:
                found[count, 0], found[count, 1], found[count, 2] = time[i], amplitude, width
                found[count, 3] = subtract_pulse(time, residual, i, width, heights, width)
                count += 1
    return count


def _find(records: StfBatch, rules: SearchRules) -> tuple[Pulses, Floats]:
    time, residual, offsets = records.time_s, records.moment_rate_nm_s.copy(), records.offsets
    floors = max(rules.threshold, SUPPORT_LEVEL) * np.maximum.reduceat(residual, offsets[:-1])
    window = int(rules.samples_before), int(rules.samples_after)
    longest_s = rules.max_width_ratio * last_time_s(time, np.maximum(residual, 0), offsets, SUPPORT_LEVEL)
    limits = np.column_stack([np.full(len(records), 4.0 * rules.min_sigma_s), longest_s])
    found, counts, total = np.empty((len(time), 4)), np.zeros(len(records), dtype=np.int64), 0
    for s in np.flatnonzero(floors > 0):
        span = slice(offsets[s], offsets[s + 1])
        counts[s] = _strip(time[span], residual[span], floors[s], *window, limits[s], _HEIGHTS, found[total:])
        total += counts[s]
    peak_time, peak_rate, width, moment = found[:total].T.copy()
    stf_index = np.repeat(np.arange(len(records)), counts)
    return Pulses(stf_index, peak_time, peak_rate, width, moment, np.zeros(total, dtype=np.bool_)), residual


KERNEL = replace(triangle.KERNEL, find=_find)
