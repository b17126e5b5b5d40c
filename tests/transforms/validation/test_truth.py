from types import SimpleNamespace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from stfdb.transforms.validation.truth import match_subevents


def subevents(*times_by_stf, sigma_s=2.0):
    rows = [(i, k + 1, t) for i, times in enumerate(times_by_stf) for k, t in enumerate(times)]
    stf, number, time = np.array(rows, float).reshape(-1, 3).T
    return SimpleNamespace(
        stf_index=stf.astype(int),
        subevent_index=number.astype(int),
        peak_time_s=time,
        sigma_s=np.full(len(time), sigma_s),
    )


def pairs(truth, found):
    match = match_subevents(truth, found)
    return list(zip(match.stf_index, match.true_index, match.subevent_index, strict=True))


def test_peaks_pair_within_half_the_true_sigma():
    assert pairs(subevents([5, 20]), subevents([6, 21.01], sigma_s=50)) == [(0, 1, 1)]


def test_a_split_subevent_pairs_with_its_nearer_piece():
    assert pairs(subevents([5]), subevents([4.2, 5.3])) == [(0, 1, 2)]


def test_a_merged_subevent_pairs_once():
    assert pairs(subevents([5, 6]), subevents([5.6])) == [(0, 2, 1)]


def test_subevents_of_different_stfs_never_pair():
    assert pairs(subevents([5], [], [5]), subevents([], [5], [5])) == [(2, 1, 1)]


@given(
    *[st.lists(st.lists(st.integers(0, 40).map(lambda t: t / 4), unique=True), min_size=3, max_size=3)] * 2
)
def test_pairs_are_those_of_a_search_through_every_pair(truth, found):
    def nearest(time, times):
        return min(times, key=lambda other: (abs(other - time), other))

    expected = [
        (stf, j + 1, k + 1)
        for stf in range(3)
        for j, true in enumerate(truth[stf])
        for k, seen in enumerate(found[stf])
        if abs(true - seen) <= 1 and nearest(true, found[stf]) == seen and nearest(seen, truth[stf]) == true
    ]
    assert pairs(subevents(*truth), subevents(*found)) == expected
