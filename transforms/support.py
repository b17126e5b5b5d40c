"""The part of a record that counts as the earthquake, and its moment (Danré et al. 2019)."""

import numpy as np

from .arrays import Floats, Ints, integrate

SUPPORT_LEVEL = 0.001
EFFECTIVE_LEVEL = 0.1
MOMENT_TOLERANCE = 0.05  # two measures of a moment that are this close count as the same


def _reaching(rate: Floats, offsets: Ints, level: float) -> Ints:
    """Indices of the samples at or above a fraction of their own STF's maximum."""
    floor = level * np.maximum.reduceat(rate, offsets[:-1])
    return np.flatnonzero(rate >= np.repeat(floor, np.diff(offsets)))


def last_time_s(time_s: Floats, rate: Floats, offsets: Ints, level: float) -> Floats:
    """For each STF, the last time at which the rate is at least `level` times its maximum."""
    samples = _reaching(rate, offsets, level)
    return time_s[samples[np.searchsorted(samples, offsets[1:]) - 1]]


def support_moment_nm(time_s: Floats, rate: Floats, offsets: Ints) -> Floats:
    """For each STF, the trapezoid integral over the samples with t ≥ 0 and rate ≥ 0.001 of the maximum.

    That rule drops the flanks of a spike and bridges the gap between two boxcars. Where it is
    more than 5% from the integral of the positive rate over t ≥ 0, that integral is the moment.
    """
    samples = _reaching(rate, offsets, SUPPORT_LEVEL)
    samples = samples[time_s[samples] >= 0]
    published = integrate(time_s[samples], rate[samples], np.searchsorted(samples, offsets))
    whole = integrate(np.maximum(time_s, 0), np.maximum(rate, 0), offsets)
    return np.where(np.abs(published - whole) <= MOMENT_TOLERANCE * whole, published, whole)
