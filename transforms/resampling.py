"""Bring any sampling to SCARDEC's step, in which the published windows are counted.

The rule looks only backwards, so that a stream and a whole record give the same samples. Samples
are kept for as long as every step is within 1% of 0.0703 s. From the last such sample (the first
of the record, if there is none) the record continues in steps of 0.0703125 s, by linear
interpolation. Where the input step is under 0.4 of that, each value is instead the mean under a
triangular window that reaches one step to either side, which keeps noise from aliasing.
"""

import numpy as np
from numba import njit

from .ranges import too_long
from .stf import STEP_S, Floats, Ints, StfBatch

_NOMINAL_STEP_S = 0.0703
_FINE_STEP_S = 0.4 * STEP_S
_ROUNDING_S = 1e-9


@njit(cache=True, nogil=True, error_model="numpy")
def _window_mean(time: Floats, rate: Floats, inside: int, centre: float) -> float:
    """Mean of the linear interpolant under the triangular window. Simpson's rule is exact for it."""
    j = inside
    while j > 0 and time[j] > centre - STEP_S:
        j -= 1
    total = weight = 0.0
    while j + 1 < len(time) and time[j] < centre + STEP_S:
        for edge in (centre - STEP_S, centre):
            a, b = max(time[j], edge), min(time[j + 1], edge + STEP_S)
            if b > a:
                for t, share in ((a, 1.0), ((a + b) / 2, 4.0), (b, 1.0)):
                    w = share * (b - a) * (STEP_S - abs(t - centre))
                    value = rate[j] + (rate[j + 1] - rate[j]) * ((t - time[j]) / (time[j + 1] - time[j]))
                    total += w * (value - rate[inside])  # so that a constant stays exactly constant
                    weight += w
        j += 1
    return float(rate[inside] + total / weight)


@njit(cache=True, nogil=True, error_model="numpy")
def resample_into(
    time: Floats, rate: Floats, new_time: Floats, new_rate: Floats, known_s: Floats, done: int
) -> int:
    """Fill the outputs from index `done` as far as the input allows, and return their length.

    `known_s` gets the time of the last input sample that each output sample needs. The outputs
    must hold `capacity` samples.
    """
    n = len(time)
    kept = 1
    while kept < n and abs(time[kept] - time[kept - 1] - _NOMINAL_STEP_S) <= 0.01 * _NOMINAL_STEP_S:
        kept += 1
    for k in range(done, min(kept, len(new_time))):
        new_time[k], new_rate[k], known_s[k] = time[k], rate[k], time[k]
    if kept == n:
        return min(kept, len(new_time))
    j = kept - 1
    for k in range(max(done, kept), len(new_time)):
        t = time[kept - 1] + (k - kept + 1) * STEP_S
        while j + 1 < n and time[j + 1] < t - _ROUNDING_S:
            j += 1
        last = j + 1
        is_fine = last < n and time[last] - time[j] < _FINE_STEP_S
        while is_fine and last < n and time[last] < t + STEP_S:
            last += 1
        if last == n:
            return k
        if is_fine:
            new_rate[k] = _window_mean(time, rate, j, t)
        else:
            new_rate[k] = rate[j] + (rate[j + 1] - rate[j]) * min((t - time[j]) / (time[j + 1] - time[j]), 1)
        new_time[k], known_s[k] = t, max(time[last], known_s[k - 1])
    return len(new_time)


def capacity(span_s: Floats) -> Ints:
    """An upper bound on the resampled length of records of these lengths in time."""
    return (span_s / (0.99 * _NOMINAL_STEP_S)).astype(np.int64) + 2


@njit(cache=True, nogil=True)
def _resample_all(
    time: Floats,
    rate: Floats,
    offsets: Ints,
    room: Ints,
    new_time: Floats,
    new_rate: Floats,
    known_s: Floats,
    new_offsets: Ints,
) -> None:
    for s in range(len(room)):
        a, b = offsets[s], offsets[s + 1]
        c, d = new_offsets[s], new_offsets[s] + room[s]
        done = c - c  # an int64: a literal 0 would compile the callee twice
        count = resample_into(time[a:b], rate[a:b], new_time[c:d], new_rate[c:d], known_s[c:d], done)
        new_offsets[s + 1] = c + count


def resample_with_delays(batch: StfBatch) -> tuple[StfBatch, Floats]:
    """`resample_batch`, and for each new sample the time at which a stream would have it."""
    time, offsets = batch.time_s, batch.offsets
    room = np.where(too_long(batch), 1, capacity(time[offsets[1:] - 1] - time[offsets[:-1]]))
    new_time, new_rate, known_s = np.empty((3, room.sum()))
    new_offsets = np.zeros_like(offsets)
    _resample_all(time, batch.moment_rate_nm_s, offsets, room, new_time, new_rate, known_s, new_offsets)
    n = new_offsets[-1]
    return StfBatch(new_time[:n], new_rate[:n], new_offsets), known_s[:n]


def resample_batch(batch: StfBatch) -> StfBatch:
    """The batch at SCARDEC's step. A record under one step, or `too_long`, keeps only its first sample."""
    return resample_with_delays(batch)[0]
