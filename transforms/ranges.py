"""Which STFs suit the published methods, whose windows and widths are fixed in SCARDEC's seconds."""

from dataclasses import dataclass

import numpy as np

from .arrays import Bools, Floats, Ints, Texts, integrate
from .measures import release_times_s
from .shapes.outline import peak_rate_nm_s, record_length_s, sampling_step_s
from .stf import MAX_TIME_S, STEP_S, Stf, StfBatch
from .support import EFFECTIVE_LEVEL
from .wording import duration, quantity

MIN_PEAK_WIDTH_S = 0.4  # at half the maximum; the narrowest in SCARDEC is six steps, 0.42 s
MAX_STEP_S = 5 * STEP_S  # the fitted window must reach the peak's neighbours in the original samples
MAX_SPAN_S = 300.0  # from 5% to 95% of the moment; the widest Gaussian searched is 300 s at half its peak
MAX_EARLY_SHARE = 0.2  # of the moment, before the origin; the most in SCARDEC is 0.11
MAX_RECORD_S = 2 * MAX_TIME_S  # about 100,000 of SCARDEC's steps
MIN_ZIGZAGS = 4  # fewer are detail, not noise; the most in SCARDEC is 2
MAX_ZIGZAG = 0.05  # of the peak's fall across the fitted window; at this, white noise doubles the count
MAX_NEGATIVE_POWER = 1 / 3  # of the positive rates'; noise has 1, and a negative lobe of half the peak 1/4


@dataclass(frozen=True, eq=False)
class RangeColumns:
    """One entry per STF of the batch."""

    is_in_range: Bools
    is_skipped: Bools  # so far out of range that it is not even resampled
    caveat: Texts  # why it is out of range, or None


def range_of(batch: StfBatch) -> RangeColumns:
    """Whether each STF suits a method that works at SCARDEC's step of 0.07 s, and if not, why.

    It does if it stays above half its maximum for 0.4 s, has samples at most 0.35 s apart, and releases
    90% of its moment within 300 s, in a record of at most two hours. At most 20% of the moment may come
    before the origin, and noise must neither outweigh the pulse nor hide the curvature of the peak, from
    which widths are measured. Every STF of SCARDEC meets these limits.

    >>> range_of(StfBatch([0.0, 1.0, 2.0], [0.0, 1e18, 0.0], [0, 3])).caveat[0]
    "The samples are 1 s apart, and a method with SCARDEC's fixed steps needs 0.352 s or less."
    """
    caveat: Texts = np.full(len(batch), None)
    record_s, span_s = _lengths_s(batch)
    # Where several limits are passed, the last of them is named.
    width_s, step_s, zigzag = _peak_width_s(batch), sampling_step_s(batch), _zigzag(batch)
    fall = 0.5 * (MAX_STEP_S * 2.355 / width_s) ** 2  # of a Gaussian, five of SCARDEC's steps from its peak
    averaged = zigzag * np.sqrt(np.minimum(step_s / STEP_S, 1))  # resampling averages fine samples
    for index in np.flatnonzero(averaged > MAX_ZIGZAG * fall):
        caveat[index] = (
            f"The samples zigzag by {quantity(100 * zigzag[index])}% of the peak, "
            "and a method with SCARDEC's fixed steps takes such noise for detail."
        )
    caveat[swings_about_zero(batch.moment_rate_nm_s, batch.offsets)] = (
        "The moment rate swings about zero, as noise does."
    )
    early = _early_share(batch)
    for index in np.flatnonzero(early > MAX_EARLY_SHARE):
        caveat[index] = (
            f"{early[index]:.0%} of the moment comes before time 0, where the published methods do not look."
        )
    for fault, values_s, sign, limit_s in (
        ("The peak is {} wide at half its height", width_s, -1, MIN_PEAK_WIDTH_S),
        ("The samples are {} apart", step_s, 1, MAX_STEP_S),
        ("The record lasts {}", record_s, 1, MAX_RECORD_S),
        ("Releasing 90% of the moment takes {}", span_s, 1, MAX_SPAN_S),
    ):
        need = f"{duration(limit_s)} or {'less' if sign > 0 else 'more'}"
        for index in np.flatnonzero(sign * (values_s - limit_s) > 0):
            found = fault.format(duration(values_s[index]))
            caveat[index] = f"{found}, and a method with SCARDEC's fixed steps needs {need}."
    return RangeColumns(~caveat.astype(np.bool_), too_long(batch), caveat)


def choose_method(stf: Stf) -> tuple[str, str | None]:
    """The name of the method for an STF, and a sentence that says why if it is not the published one.

    It is `gaussian` where that is in range, and otherwise `gaussian_scaled`.

    >>> time_s = np.linspace(0, 20, 401)
    >>> rate = 1e18 * np.exp(-((time_s - 10) ** 2))
    >>> choose_method(Stf(time_s, rate)), choose_method(Stf(time_s / 100, rate))[0]
    (('gaussian', None), 'gaussian_scaled')
    """
    (caveat,) = range_of(StfBatch.of([stf])).caveat
    if caveat is None:
        return "gaussian", None
    return "gaussian_scaled", f"Using gaussian_scaled, because gaussian is out of its range. {caveat}"


def too_long(batch: StfBatch) -> Bools:
    """Which STFs last so long that the methods with fixed steps skip them."""
    record_s, span_s = _lengths_s(batch)
    return (record_s > MAX_RECORD_S) | (span_s > MAX_SPAN_S)


def _lengths_s(batch: StfBatch) -> tuple[Floats, Floats]:
    """Each record's length, and its time from 5% to 95% of the moment: NaN if that cannot pass its limit."""
    record_s = record_length_s(batch)
    span_s, long = np.full(len(batch), np.nan), np.flatnonzero(record_s > MAX_SPAN_S)
    span_s[long] = np.ptp(release_times_s(batch.take(long), (0.05, 0.95)), axis=1)
    return record_s, span_s


def swings_about_zero(rates: Floats, offsets: Ints) -> Bools:
    """Whether each curve is nearly as much below zero as above it, in the sum of squares."""
    below, above = (np.add.reduceat(part(rates, 0) ** 2, offsets[:-1]) for part in (np.minimum, np.maximum))
    is_swinging: Bools = below > MAX_NEGATIVE_POWER * above
    return is_swinging


def _early_share(batch: StfBatch) -> Floats:
    """The share of each STF's positive moment that is released before the origin."""
    rate = np.maximum(batch.moment_rate_nm_s, 0)
    return 1 - integrate(np.maximum(batch.time_s, 0), rate, batch.offsets) / integrate(
        batch.time_s, rate, batch.offsets
    )


def _zigzag(batch: StfBatch) -> Floats:
    """The mean dip between maxima two or three samples apart, as a share of the peak; 0 if they are few."""
    rate, offsets, peak = batch.moment_rate_nm_s, batch.offsets, peak_rate_nm_s(batch)
    tops = 1 + np.flatnonzero((rate[1:-1] > rate[:-2]) & (rate[1:-1] > rate[2:]))
    owners = np.searchsorted(offsets, tops, side="right") - 1
    is_inside = (tops > offsets[owners]) & (tops < offsets[owners + 1] - 1)
    kept = is_inside & (rate[tops] > EFFECTIVE_LEVEL * peak[owners])
    tops, owners = tops[kept], owners[kept]
    pairs = np.flatnonzero((np.diff(tops) <= 3) & (np.diff(owners) == 0))
    one, other, owners = tops[pairs], tops[pairs + 1], owners[pairs]
    dips = np.minimum(rate[one], rate[other]) - np.minimum(rate[one + 1], rate[other - 1])
    count, total = (np.bincount(owners, weights, len(batch)) for weights in (None, dips))
    return np.where(count >= MIN_ZIGZAGS, total / np.maximum(count, 1) / peak, 0.0)


def _peak_width_s(batch: StfBatch) -> Floats:
    """The longest time for which each STF stays above half its maximum, to the nearest step."""
    time, rate, offsets = batch.time_s, batch.moment_rate_nm_s, batch.offsets
    is_high = rate > np.repeat(peak_rate_nm_s(batch) / 2, np.diff(offsets))
    is_joined = np.zeros(len(rate) + 1, dtype=np.bool_)  # both it and the sample before it are high
    is_joined[1:-1] = is_high[1:] & is_high[:-1]
    is_joined[offsets] = False
    first, last = np.flatnonzero(is_high & ~is_joined[:-1]), np.flatnonzero(is_high & ~is_joined[1:])
    owner = np.searchsorted(offsets, first, side="right") - 1
    before, after = np.maximum(first - 1, offsets[owner]), np.minimum(last + 1, offsets[owner + 1] - 1)
    width_s = np.zeros(len(batch))
    np.maximum.at(width_s, owner, (time[last] + time[after] - time[first] - time[before]) / 2)
    return width_s
