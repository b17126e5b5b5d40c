"""The size and length of each STF of a batch, from its original samples."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .magnitude import moment_magnitude
from .stf import Floats, Ints, StfBatch
from .support import EFFECTIVE_LEVEL, SUPPORT_LEVEL, last_time_s, support_moment_nm


@dataclass(frozen=True, eq=False)
class MeasureColumns:
    """One entry per STF of the batch."""

    moment_nm: Floats
    duration_s: Floats  # last time at 0.1% of the peak
    mw: Floats
    peak_rate_nm_s: Floats
    peak_time_s: Floats  # the first, if the top is flat
    effective_duration_s: Floats  # last time at 10% of the peak; NaN unless that is after the origin


def measure_batch(batch: StfBatch) -> MeasureColumns:
    """Moment, magnitude, durations and peak of every STF."""
    time, rate, offsets = batch.time_s, batch.moment_rate_nm_s, batch.offsets
    moment = support_moment_nm(time, rate, offsets)
    peak = np.maximum.reduceat(rate, offsets[:-1])
    at_peak = np.flatnonzero(rate == np.repeat(peak, np.diff(offsets)))
    effective = last_time_s(time, rate, offsets, EFFECTIVE_LEVEL)
    return MeasureColumns(
        moment_nm=moment,
        duration_s=last_time_s(time, rate, offsets, SUPPORT_LEVEL),
        mw=moment_magnitude(moment),
        peak_rate_nm_s=peak,
        peak_time_s=time[at_peak[np.searchsorted(at_peak, offsets[:-1])]],
        effective_duration_s=np.where(effective > 0, effective, np.nan),
    )


def release_times_s(batch: StfBatch, shares: Sequence[float]) -> Floats:
    """The times by which each STF (rows) has released these shares of its moment (columns).

    The whole record counts, and negative rates count as zero.

    >>> boxcar = StfBatch([0.0, 5.0, 10.0], [1e18, 1e18, 1e18], [0, 3])
    >>> release_times_s(boxcar, [0.05, 0.95]).tolist()
    [[0.5, 9.5]]
    """
    times = np.empty((len(batch), len(shares)))
    for row, first, end in zip(times, batch.offsets, batch.offsets[1:], strict=False):
        time, rate = batch.time_s[first:end], np.maximum(batch.moment_rate_nm_s[first:end], 0)
        released = np.zeros(len(time))
        np.cumsum((rate[1:] + rate[:-1]) * (time[1:] - time[:-1]), out=released[1:])
        row[:] = np.interp(np.multiply(shares, released[-1]), released, time)
    return times


def samples_above(batch: StfBatch, level: float) -> Ints:
    """How many samples of each STF exceed this share of its peak."""
    rate, starts = batch.moment_rate_nm_s, batch.offsets[:-1]
    floors = np.repeat(level * np.maximum.reduceat(rate, starts), np.diff(batch.offsets))
    return np.add.reduceat(rate > floors, starts, dtype=np.int64)
