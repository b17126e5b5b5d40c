"""How fast an STF grows on its way to the peak: the development phase of Renou et al. (2019)."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..stf import StfBatch
from ..support import SUPPORT_LEVEL
from .outline import relative_rate

LEVELS = np.geomspace(0.07, 0.7, 21)  # of the peak
_FEWEST_SLOPES = 6  # the rate must double
_FEWEST_SAMPLES = 3
_HIGHEST_POWER = 0.9  # an exponent of 10; at 1 the growth is exponential


@dataclass(frozen=True, eq=False)
class GrowthColumns:
    """One entry per STF; all NaN where the rise is too short to measure."""

    growth_exponent: Floats  # n in Ṁ ∝ tⁿ; also NaN where the growth is too near exponential to have one
    growth_power: Floats  # m in dṀ/dt ∝ Ṁᵐ
    start_time_s: Floats
    end_time_s: Floats
    start_level: Floats  # the share of the peak at the start: 0.07, unless the rise is broken above that
    growth_rate_per_s: Floats  # the fitted dṀ/dt at the end, over the peak rate


def measure_growth(stfs: StfBatch) -> GrowthColumns:
    """Fit dṀ/dt ∝ Ṁᵐ to every STF's last unbroken rise before its peak, from 0.07 to 0.7 of that peak.

    Then Ṁ ∝ tⁿ with n = 1/(1 − m), whenever the rise began: n is 2 for a crack that grows at a constant
    speed and stress drop. The slopes are taken between 21 log-spaced rates. The rise must at least
    double the rate, and have three samples in that range.

    >>> from stfdb.transforms import Stf
    >>> time_s = np.linspace(0, 10, 1001)
    >>> cubic = Stf(time_s, (5 - np.abs(time_s - 5)) ** 3)
    >>> measure_growth(StfBatch.of([cubic])).growth_exponent.round(2).tolist()
    [3.0]
    """
    times_s = _crossing_times_s(stfs)
    has_slope = np.isfinite(times_s[:, :-1])
    is_measured = has_slope.sum(axis=1) >= _FEWEST_SLOPES
    times_s[~is_measured] = np.nan
    weight = has_slope / np.where(is_measured, has_slope.sum(axis=1), np.nan)[:, None]
    log_rate = np.log(LEVELS[1:] * LEVELS[:-1]) / 2 - np.log(LEVELS[-1])
    log_slope = np.where(has_slope, np.log(np.diff(LEVELS) / np.diff(times_s)), 0)
    mean_rate, mean_slope = (weight * log_rate).sum(axis=1), (weight * log_slope).sum(axis=1)
    centred = log_rate - mean_rate[:, None]
    power = (weight * centred * log_slope).sum(axis=1) / (weight * centred**2).sum(axis=1)
    first = has_slope.argmax(axis=1)
    return GrowthColumns(
        growth_exponent=1 / (1 - np.where(power <= _HIGHEST_POWER, power, np.nan)),
        growth_power=power,
        start_time_s=times_s[np.arange(len(stfs)), first],
        end_time_s=times_s[:, -1],
        start_level=np.where(is_measured, LEVELS[first], np.nan),
        growth_rate_per_s=np.exp(mean_slope - power * mean_rate),
    )


def _crossing_times_s(stfs: StfBatch) -> Floats:
    """When the last unbroken rise through 0.7 of the peak passes each level; NaN below its start."""
    rate, starts = relative_rate(stfs), stfs.offsets[:-1]
    is_break = np.diff(rate, prepend=np.inf) <= 0
    is_break[starts] = True
    at_peak, breaks = np.flatnonzero(rate == 1), np.flatnonzero(is_break)
    below = np.append(-1, np.flatnonzero(rate < LEVELS[-1]))
    last_below = below[below.searchsorted(at_peak[at_peak.searchsorted(starts)]) - 1]
    times_s = np.full((len(stfs), len(LEVELS)), np.nan)
    for index in np.flatnonzero(last_below >= starts).tolist():
        last = last_below[index]
        first = breaks[breaks.searchsorted(last, side="right") - 1]
        # The rise may begin anywhere in the step from a sample at rest, so that step has no known slope.
        rise = slice(first + rate[first : last + 1].searchsorted(SUPPORT_LEVEL), last + 2)
        if last - _FEWEST_SAMPLES + 1 >= rise.start and rate[last - _FEWEST_SAMPLES + 1] >= LEVELS[0]:
            times_s[index] = np.interp(LEVELS, rate[rise], stfs.time_s[rise], left=np.nan)
    return times_s
