"""The size and length of each STF of a batch, from its original samples."""

from dataclasses import dataclass

import numpy as np

from .magnitude import moment_magnitude
from .stf import Floats, StfBatch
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
