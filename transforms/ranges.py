"""Which STFs suit the published methods, whose windows and widths are fixed in SCARDEC's seconds."""

from dataclasses import dataclass

import numpy as np

from .arrays import Bools, Floats, Texts
from .measures import release_times_s
from .stf import MAX_TIME_S, STEP_S, StfBatch
from .wording import duration

MIN_PEAK_WIDTH_S = 0.4  # at half the maximum; the narrowest in SCARDEC is six steps, 0.42 s
MAX_STEP_S = 5 * STEP_S  # the fitted window must reach the peak's neighbours in the original samples
MAX_SPAN_S = 300.0  # from 5% to 95% of the moment; the widest Gaussian searched is 300 s at half its peak
MAX_RECORD_S = 2 * MAX_TIME_S  # about 100,000 of SCARDEC's steps


@dataclass(frozen=True, eq=False)
class RangeColumns:
    """One entry per STF of the batch."""

    is_in_range: Bools
    is_skipped: Bools  # so far out of range that it is not even resampled
    caveat: Texts  # why it is out of range, or None


def range_of(batch: StfBatch) -> RangeColumns:
    """Whether each STF suits a method that works at SCARDEC's step of 0.07 s, and if not, why.

    It does if it stays above half its maximum for 0.4 s, has samples at most 0.35 s apart, and releases
    90% of its moment within 300 s, in a record of at most two hours. Every STF of SCARDEC does.

    >>> range_of(StfBatch([0.0, 1.0, 2.0], [0.0, 1e18, 0.0], [0, 3])).caveat[0]
    "The samples are 1 s apart, and a method with SCARDEC's fixed steps needs 0.352 s or less."
    """
    caveat: Texts = np.full(len(batch), None)
    record_s, span_s = _lengths_s(batch)
    # Where several limits are passed, the last of them is named.
    for fault, values_s, sign, limit_s in (
        ("The peak is {} wide at half its height", _peak_width_s(batch), -1, MIN_PEAK_WIDTH_S),
        ("The samples are {} apart", _step_s(batch), 1, MAX_STEP_S),
        ("The record lasts {}", record_s, 1, MAX_RECORD_S),
        ("Releasing 90% of the moment takes {}", span_s, 1, MAX_SPAN_S),
    ):
        need = f"{duration(limit_s)} or {'less' if sign > 0 else 'more'}"
        for index in np.flatnonzero(sign * (values_s - limit_s) > 0):
            found = fault.format(duration(values_s[index]))
            caveat[index] = f"{found}, and a method with SCARDEC's fixed steps needs {need}."
    return RangeColumns(~caveat.astype(np.bool_), too_long(batch), caveat)


def too_long(batch: StfBatch) -> Bools:
    """Which STFs last so long that the methods with fixed steps skip them."""
    record_s, span_s = _lengths_s(batch)
    return (record_s > MAX_RECORD_S) | (span_s > MAX_SPAN_S)


def _lengths_s(batch: StfBatch) -> tuple[Floats, Floats]:
    """Each record's length, and its time from 5% to 95% of the moment: NaN if that cannot pass its limit."""
    record_s = batch.time_s[batch.offsets[1:] - 1] - batch.time_s[batch.offsets[:-1]]
    span_s, long = np.full(len(batch), np.nan), np.flatnonzero(record_s > MAX_SPAN_S)
    span_s[long] = np.ptp(release_times_s(batch.take(long), (0.05, 0.95)), axis=1)
    return record_s, span_s


def _step_s(batch: StfBatch) -> Floats:
    """Each STF's mean time step, weighted by moment, so that gaps where nothing happens do not count."""
    steps, starts = np.diff(batch.time_s, append=0), batch.offsets[:-1]
    steps[batch.offsets[1:] - 1] = 0
    longest = np.maximum.reduceat(steps, starts)
    if not (longest > MAX_STEP_S).any():
        return longest
    rate = np.maximum(batch.moment_rate_nm_s, 0)
    areas = steps * (rate + np.roll(rate, -1))
    whole = np.add.reduceat(areas, starts)
    return np.divide(np.add.reduceat(areas * steps, starts), whole, out=longest, where=whole > 0)


def _peak_width_s(batch: StfBatch) -> Floats:
    """The longest time for which each STF stays above half its maximum, to the nearest step."""
    time, rate, offsets = batch.time_s, batch.moment_rate_nm_s, batch.offsets
    is_high = rate > np.repeat(np.maximum.reduceat(rate, offsets[:-1]) / 2, np.diff(offsets))
    is_joined = np.zeros(len(rate) + 1, dtype=np.bool_)  # both it and the sample before it are high
    is_joined[1:-1] = is_high[1:] & is_high[:-1]
    is_joined[offsets] = False
    first, last = np.flatnonzero(is_high & ~is_joined[:-1]), np.flatnonzero(is_high & ~is_joined[1:])
    owner = np.searchsorted(offsets, first, side="right") - 1
    before, after = np.maximum(first - 1, offsets[owner]), np.minimum(last + 1, offsets[owner + 1] - 1)
    width_s = np.zeros(len(batch))
    np.maximum.at(width_s, owner, (time[last] + time[after] - time[first] - time[before]) / 2)
    return width_s
