"""Estimate an earthquake's final magnitude while it ruptures (Danré et al. 2019, Text S1).

Each new subevent gives a magnitude through the scaling of subevent with main-event moment, and
the estimate is the median so far. An update depends only on samples up to five steps of
0.0703125 s after its peak, and on coarser input up to the next sample after the fourth step.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import rank_within
from ..errors import InvalidStfError, require_number
from ..measures import measure_batch
from ..stf import Floats, Ints, StfBatch, checked_samples


@dataclass(frozen=True)
class WarningRule:
    """Which peaks count, and the magnitude that each implies. The defaults are the published values."""

    min_sigma_s: float = 0.25  # of the first subevent: 4σ > 1 s
    min_amplitude_ratio: float = 0.25  # of a later one, to the median of those before it
    slope: float = 0.844  # Mw = slope log10 Ms + intercept; the paper prints it rounded to 0.84
    intercept: float = -8.7

    def __post_init__(self) -> None:
        require_number("min_sigma_s", self.min_sigma_s, 0, is_low_allowed=True)
        require_number("min_amplitude_ratio", self.min_amplitude_ratio, 0)
        require_number("slope", self.slope, 0, 10)
        require_number("intercept", self.intercept, -100, 100)


PUBLISHED_RULE = WarningRule()


@dataclass(frozen=True)
class MagnitudeUpdate:
    """What is known once a new subevent has been fitted."""

    update_index: int  # from 1
    time_s: float  # of the peak
    issued_time_s: float  # of the last input sample used
    peak_rate_nm_s: float
    sigma_s: float
    subevent_moment_nm: float  # peak rate × σ√(2π)
    subevent_mw: float  # the final magnitude that this subevent alone implies
    estimated_mw: float  # the median of those so far
    released_mw: float  # of the positive rate from the record's start to the end of the fitted window


@dataclass(frozen=True, eq=False)
class ReplayColumns:
    """One entry per update: the fields of MagnitudeUpdate, and what is known only afterwards."""

    stf_index: Ints
    update_index: Ints
    time_s: Floats
    issued_time_s: Floats
    peak_rate_nm_s: Floats
    sigma_s: Floats
    subevent_moment_nm: Floats
    subevent_mw: Floats
    estimated_mw: Floats
    released_mw: Floats
    duration_fraction: Floats  # time_s over the STF's duration
    final_mw: Floats


class MagnitudeEstimator:
    """Follows one earthquake. Feed it samples in chunks of any size and at any sampling.

    >>> estimator = MagnitudeEstimator()
    >>> estimator.feed([0.0, 0.1], [0.0, 2e17])
    []
    """

    def __init__(self, rule: WarningRule = PUBLISHED_RULE) -> None:
        from .scan import Stream

        self._stream = Stream(rule)
        self._updates: list[MagnitudeUpdate] = []
        self._last_time_s = -np.inf

    @property
    def updates(self) -> tuple[MagnitudeUpdate, ...]:
        """Every update so far."""
        return tuple(self._updates)

    def feed(self, time_s: ArrayLike, moment_rate_nm_s: ArrayLike) -> list[MagnitudeUpdate]:
        """Take the next sample or samples (s since the origin, N m/s), and return the new updates.

        A chunk that raises InvalidStfError leaves the estimator as it was.
        """
        time, rate = checked_samples(time_s, moment_rate_nm_s)
        if not len(time):
            return []
        if time[0] <= self._last_time_s:
            raise InvalidStfError(
                f"time {time[0]:g} s is not after the last one fed, {self._last_time_s:g} s. "
                "Feed samples in order, and use a new estimator for each earthquake.",
                0,
            )
        self._last_time_s = time[-1]
        new = [
            MagnitudeUpdate(index, *row)
            for index, row in enumerate(self._stream.extend(time, rate).tolist(), len(self._updates) + 1)
        ]
        self._updates += new
        return new


def replay_batch(batch: StfBatch, rule: WarningRule = PUBLISHED_RULE) -> ReplayColumns:
    """The updates that a MagnitudeEstimator gives for each STF, beside the final outcome."""
    from .scan import scan_batch

    stf_index, rows = scan_batch(batch, rule)
    time, issued, peak_rate, sigma, moment, subevent_mw, estimated_mw, released_mw = rows.T.copy()
    measures = measure_batch(batch)
    return ReplayColumns(
        stf_index=stf_index,
        update_index=rank_within(stf_index),
        time_s=time,
        issued_time_s=issued,
        peak_rate_nm_s=peak_rate,
        sigma_s=sigma,
        subevent_moment_nm=moment,
        subevent_mw=subevent_mw,
        estimated_mw=estimated_mw,
        released_mw=released_mw,
        duration_fraction=time / measures.duration_s[stf_index],
        final_mw=measures.mw[stf_index],
    )
