"""What spectra, energies and stacks need to know of each STF: its own time scale, its ends and its noise.

Nothing here has a scale in seconds or in newton metres, so every result stretches with the STF.
"""

from collections.abc import Iterator

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..stf import StfBatch
from ..support import EFFECTIVE_LEVEL, SUPPORT_LEVEL

TRIMMED_SHARE = 0.05  # of the moment at each end, so that a long faint tail does not set the time scale
_CUT_LEVEL = 0.05  # of the peak
_DEEPEST_TROUGH = 0.5  # of the peak
_MOST_NOISE = 0.8  # of the record's variance


def samples_of(stfs: StfBatch) -> Iterator[tuple[Floats, Floats]]:
    """The times and the moment rates of each STF in turn."""
    bounds = stfs.offsets.tolist()
    for span in map(slice, bounds, bounds[1:]):
        yield stfs.time_s[span], stfs.moment_rate_nm_s[span]


def per_sample(stfs: StfBatch, values: Floats) -> Floats:
    """One value per STF, repeated for each of its samples."""
    return np.repeat(values, np.diff(stfs.offsets))


def peak_rate_nm_s(stfs: StfBatch) -> Floats:
    """The highest moment rate of each STF."""
    return np.maximum.reduceat(stfs.moment_rate_nm_s, stfs.offsets[:-1])


def trough_share(stfs: StfBatch) -> Floats:
    """How far each STF dips below zero, as a share of its peak. A fault does not slip back: this is noise."""
    lowest = np.minimum.reduceat(stfs.moment_rate_nm_s, stfs.offsets[:-1])
    return np.maximum(-lowest, 0) / peak_rate_nm_s(stfs)


def relative_rate(stfs: StfBatch) -> Floats:
    """Each sample's moment rate as a share of its STF's peak."""
    return stfs.moment_rate_nm_s / per_sample(stfs, peak_rate_nm_s(stfs))


def record_length_s(stfs: StfBatch) -> Floats:
    """The time from each STF's first sample to its last."""
    return stfs.time_s[stfs.offsets[1:] - 1] - stfs.time_s[stfs.offsets[:-1]]


def sampling_step_s(stfs: StfBatch) -> Floats:
    """Each STF's mean time step, weighted by moment, so that gaps where nothing happens do not count."""
    steps, starts = steps_s(stfs), stfs.offsets[:-1]
    areas = steps * np.maximum(stfs.moment_rate_nm_s, 0)
    return np.add.reduceat(areas * steps, starts) / np.add.reduceat(areas, starts)


def released_moment_nm(time_s: Floats, rate: Floats) -> Floats:
    """The moment that one STF has released at each of its samples."""
    released = np.zeros(len(time_s))
    np.cumsum((rate[1:] + rate[:-1]) * (time_s[1:] - time_s[:-1]), out=released[1:])
    return released / 2


def cell_means(time_s: Floats, rate: Floats, edges_s: Floats) -> Floats:
    """The mean rate between each two edges, of one STF that is linear between samples and zero beyond.

    Unlike values picked at points, these lose no moment and do not alias.
    """
    inside_s = np.clip(edges_s, time_s[0], time_s[-1])
    before = time_s.searchsorted(inside_s, side="right") - 1
    since = (inside_s - time_s[before]) * (rate[before] + np.interp(inside_s, time_s, rate)) / 2
    released = released_moment_nm(time_s, rate)[before] + since
    return (released[1:] - released[:-1]) / (edges_s[1:] - edges_s[:-1])


def moment_span_s(stfs: StfBatch) -> Floats:
    """The time in which each STF goes from 5% to 95% of its net moment; NaN unless that is positive."""
    spans = np.full(len(stfs), np.nan)
    levels = np.array([TRIMMED_SHARE, 1 - TRIMMED_SHARE])
    for index, (time_s, rate) in enumerate(samples_of(stfs)):
        released = released_moment_nm(time_s, rate)
        if released[-1] > 0:
            start_s, end_s = np.interp(levels * released[-1], np.maximum.accumulate(released), time_s)
            spans[index] = end_s - start_s
    return np.where(spans > 0, spans, np.nan)


def _quiet_level(stfs: StfBatch) -> Floats:
    """The share of its peak below which an STF is at rest: 0.1%, or above the noise up to 10%."""
    return np.clip(2 * trough_share(stfs), SUPPORT_LEVEL, EFFECTIVE_LEVEL)


def _crossing_time_s(stfs: StfBatch, inside: Ints, outside: Ints, rate_nm_s: Floats) -> Floats:
    """When the line between two samples of each STF has a rate. If they are one sample, its time."""
    time, rate = stfs.time_s, stfs.moment_rate_nm_s
    drop = np.where(inside == outside, np.inf, rate[inside] - rate[outside])
    return time[inside] + (time[outside] - time[inside]) * ((rate[inside] - rate_nm_s) / drop)


def active_times_s(stfs: StfBatch) -> tuple[Floats, Floats]:
    """When each STF first rises through 0.1% of its peak, and when it last falls through it.

    In a record that dips below zero the level is twice the deepest dip, up to 10% of the peak.
    """
    level = _quiet_level(stfs) * peak_rate_nm_s(stfs)
    active = np.flatnonzero(stfs.moment_rate_nm_s >= per_sample(stfs, level))
    starts, stops = stfs.offsets[:-1], stfs.offsets[1:]
    first, last = active[active.searchsorted(starts)], active[active.searchsorted(stops) - 1]
    return (
        _crossing_time_s(stfs, first, np.maximum(first - 1, starts), level),
        _crossing_time_s(stfs, last, np.minimum(last + 1, stops - 1), level),
    )


def is_cut_short(stfs: StfBatch) -> Bools:
    """Whether each record begins or ends above 5% of its peak, and above its noise."""
    rate = stfs.moment_rate_nm_s
    ends = np.maximum(rate[stfs.offsets[:-1]], rate[stfs.offsets[1:] - 1])
    return ends > np.maximum(_CUT_LEVEL, _quiet_level(stfs)) * peak_rate_nm_s(stfs)


def steps_s(stfs: StfBatch) -> Floats:
    """The time from each sample to the next. An STF's last sample repeats the step before it."""
    steps, last = np.diff(stfs.time_s, append=0), stfs.offsets[1:] - 1
    steps[last] = steps[last - 1]
    return steps


def noise_variance(stfs: StfBatch) -> Floats:
    """An estimate at each sample of the variance of white noise, as a share of the squared peak.

    It is the squared distance from the line through the two neighbours, scaled so that its mean over
    white noise is that noise's variance. Detail that the samples barely resolve counts as noise too.
    """
    rate, after = relative_rate(stfs), steps_s(stfs)
    weight = after[1:-1] / (after[1:-1] + after[:-2])
    distance = rate[1:-1] - weight * rate[:-2] - (1 - weight) * rate[2:]
    variance = np.zeros(len(rate))
    variance[1:-1] = distance**2 / (1 + weight**2 + (1 - weight) ** 2)
    variance[stfs.offsets[:-1]] = variance[stfs.offsets[1:] - 1] = 0
    return variance


def dip_noise_s(stfs: StfBatch) -> Floats:
    """An estimate of the amplitude spectrum of each STF's noise from its dips below zero, over its peak.

    This also sees noise that was low-passed. Each dip counts as a pulse at a random time, and so does a
    bump of the same area that cannot be told from signal.
    """
    areas = np.minimum(relative_rate(stfs), 0) * steps_s(stfs)
    is_first = np.diff(areas < 0, prepend=False)
    is_first[stfs.offsets[:-1]] = True
    firsts = np.flatnonzero(is_first)
    dips = np.add.reduceat(areas, firsts)
    power: Floats = 2 * np.add.reduceat(dips**2, firsts.searchsorted(stfs.offsets[:-1]))
    return np.sqrt(power)


def lacks_pulse(stfs: StfBatch, variance: Floats) -> Bools:
    """Whether each record cannot be told from noise. `variance` is what `noise_variance` gives.

    It cannot if it dips to half its peak below zero, or if white noise explains 80% of its variance, as
    it does for a lone spike. Nor has a constant record a pulse.
    """
    rate, starts = relative_rate(stfs), stfs.offsets[:-1]
    mean = np.add.reduceat(rate, starts) / np.diff(stfs.offsets)
    whole = np.add.reduceat((rate - per_sample(stfs, mean)) ** 2, starts)
    is_white = np.add.reduceat(variance, starts) >= _MOST_NOISE * whole
    return is_white | (trough_share(stfs) >= _DEEPEST_TROUGH)
