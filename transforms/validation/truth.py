"""Pair the subevents that a method found with those known to be there."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..stf import Floats, Ints
from ..subevents.results import SubeventColumns

MAX_SHIFT_SIGMAS = 0.5


class _Peaks(Protocol):
    @property
    def stf_index(self) -> Ints: ...
    @property
    def peak_time_s(self) -> Floats: ...


class KnownSubevents(_Peaks, Protocol):
    """Columns with one entry per known subevent, in any order: its STF, peak time, number and σ."""

    @property
    def subevent_index(self) -> Ints: ...
    @property
    def sigma_s(self) -> Floats: ...


@dataclass(frozen=True, eq=False)
class MatchColumns:
    """One entry per pair: the `subevent_index` of the true subevent, and that of the one found."""

    stf_index: Ints
    true_index: Ints
    subevent_index: Ints


def match_subevents(truth: KnownSubevents, found: SubeventColumns) -> MatchColumns:
    """Pair true and found subevents one to one, in the order of `truth`.

    Two subevents of an STF are a pair when each is the other's nearest in peak time and the peaks are at
    most half the true σ apart. Moment plays no part, so the pairs can measure a method's moment bias.
    """
    true_rows, found_rows = matching_rows(truth, found)
    return MatchColumns(
        truth.stf_index[true_rows], truth.subevent_index[true_rows], found.subevent_index[found_rows]
    )


def matching_rows(truth: KnownSubevents, found: _Peaks) -> tuple[Ints, Ints]:
    """The pairs of `match_subevents`, as positions in the two sets of columns."""
    if not len(truth.stf_index) or not len(found.stf_index):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    nearest, shift_s = _nearest(truth, found)
    is_mutual = _nearest(found, truth)[0][nearest] == np.arange(len(nearest))
    rows = np.flatnonzero(is_mutual & (shift_s <= MAX_SHIFT_SIGMAS * truth.sigma_s))
    return rows, nearest[rows]


def _nearest(source: _Peaks, target: _Peaks) -> tuple[Ints, Floats]:
    """For each source, the nearest target in its STF (the earlier of two) and how far: inf if none."""
    # NumPy orders complex numbers by real part, then imaginary: here by STF, then time.
    keys = target.stf_index + 1j * target.peak_time_s
    order = np.argsort(keys, kind="stable")
    after = np.searchsorted(keys[order], source.stf_index + 1j * source.peak_time_s)
    sides = order[np.clip([after - 1, after], 0, len(order) - 1)]
    shift_s = np.abs(target.peak_time_s[sides] - source.peak_time_s)
    shift_s[target.stf_index[sides] != source.stf_index] = np.inf
    return np.where(shift_s[0] <= shift_s[1], sides[0], sides[1]), shift_s.min(axis=0)
