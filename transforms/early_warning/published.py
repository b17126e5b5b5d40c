"""Estimate an earthquake's final magnitude while it ruptures (Danré et al. 2019, Text S1).

Each new subevent gives a magnitude through the scaling of subevent with main-event moment, and
the estimate is the median so far. An update depends only on samples up to five steps of
0.0703125 s after its peak, and on coarser input up to the next sample after the fourth step.
"""

import math
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import rank_within
from ..errors import InvalidStfError
from ..measures import measure_batch
from ..stf import MAX_TIME_S, Bools, Floats, Ints, StfBatch, checked_samples
from .rule import PUBLISHED_RULE, WarningRule
from .scope import is_within_an_hour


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
    stf_rate_nm_s: float = math.nan  # the STF's own rate at the peak, with the earlier subevents in it
    highest_rate_nm_s: float = math.nan  # the STF's highest rate so far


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
    stf_rate_nm_s: Floats
    highest_rate_nm_s: Floats
    duration_fraction: Floats  # time_s over the STF's duration
    final_mw: Floats


class MagnitudeEstimator:
    """Follows one earthquake. Feed it samples in chunks of any size and at any sampling.

    A stream cannot know its final size, so it is for the caller to keep to the range of `why_out_of_range`.

    >>> time_s = np.arange(0, 4, 0.1)
    >>> (update,) = MagnitudeEstimator().feed(time_s, 1e18 * np.exp(-(((time_s - 3) / 1.1) ** 2) / 2))
    >>> round(update.released_mw, 1), round(update.estimated_mw, 1)
    (6.1, 6.9)
    """

    def __init__(self, rule: WarningRule = PUBLISHED_RULE) -> None:
        from .scan import Stream  # it loads numba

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
        time, rate = checked_samples(time_s, moment_rate_nm_s, MAX_TIME_S)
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


def replay_batch(
    batch: StfBatch, rule: WarningRule = PUBLISHED_RULE, *, only: Bools | None = None
) -> ReplayColumns:
    """The updates that a MagnitudeEstimator gives for each STF, beside the final outcome.

    A record that reaches more than an hour from its origin gets none. `only` has one entry per STF, and
    keeps the replay to those where it is true; the warehouse passes `is_in_range(batch)`.

    >>> from stfdb.transforms import Stf
    >>> time_s = np.arange(0, 8, 0.1)
    >>> updates = replay_batch(StfBatch.of([Stf(time_s, 1e18 * np.exp(-(((time_s - 4) / 1.1) ** 2) / 2))]))
    >>> updates.estimated_mw.round(1).tolist(), updates.final_mw.round(1).tolist()
    ([6.9], [6.2])
    """
    from .scan import scan_batch  # it loads numba

    replayed = np.flatnonzero(is_within_an_hour(batch) & (True if only is None else only))
    stf_index, rows = scan_batch(batch if len(replayed) == len(batch) else batch.take(replayed), rule)
    stf_index = replayed[stf_index]
    columns = dict(zip([field.name for field in fields(MagnitudeUpdate)][1:], rows.T.copy(), strict=True))
    measures = measure_batch(batch)
    return ReplayColumns(
        stf_index=stf_index,
        update_index=rank_within(stf_index),
        duration_fraction=columns["time_s"] / measures.duration_s[stf_index],
        final_mw=measures.mw[stf_index],
        **columns,
    )
