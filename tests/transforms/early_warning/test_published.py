from dataclasses import astuple, fields

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stfdb.transforms import (
    InvalidStfError,
    MagnitudeEstimator,
    MagnitudeUpdate,
    ParameterError,
    Stf,
    StfBatch,
    WarningRule,
    replay_batch,
)
from tests.transforms.pulses import STEP_S, clock, gaussian, rough

SIGMA_S = np.linspace(0.01 / 2.335, 300 / 2.335, 700)[3]
seeds = st.integers(0, 10**6)
steps = st.sampled_from([STEP_S, 0.0704346, 0.01, 0.05, 0.25, None])


def replayed(time, rate):
    columns = replay_batch(StfBatch.of([Stf(*rough(0, 0.0703)), Stf(time, rate)]))
    rows = zip(
        *(getattr(columns, f.name)[columns.stf_index == 1] for f in fields(MagnitudeUpdate)), strict=True
    )
    return list(rows)


def test_updates_follow_the_published_rule():
    time, moments = clock(45), [1e18, 2e17, 8e18, 2e18]  # the second is under a quarter of the first
    rate = sum(gaussian(time, 9 * (k + 1), SIGMA_S, moment) for k, moment in enumerate(moments))
    rate += gaussian(time, 2.25, 0.1, 1e16)  # too short to be the first
    updates = MagnitudeEstimator().feed(time, rate)
    own = 0.844 * np.log10([1e18, 8e18, 2e18]) - 8.7
    assert [update.time_s for update in updates] == [9, 27, 36]
    assert [update.issued_time_s - update.time_s for update in updates] == [4 * STEP_S] * 3
    assert [update.subevent_mw for update in updates] == pytest.approx(own)
    assert [update.estimated_mw for update in updates] == pytest.approx([own[0], own[:2].mean(), own[2]])
    released = np.trapezoid(rate[:133], time[:133])
    assert updates[0].released_mw == pytest.approx(2 / 3 * (np.log10(released) - 9.1))
    assert len(MagnitudeEstimator(WarningRule(min_amplitude_ratio=0.1)).feed(time, rate)) == 4

    stf = Stf(time, rate)
    columns = replay_batch(StfBatch.of([stf]))
    assert columns.duration_fraction == pytest.approx(np.array([9, 27, 36]) / stf.duration_s)
    assert columns.final_mw == pytest.approx(2 / 3 * (np.log10(11.21e18) - 9.1), abs=0.01)


@given(seeds, steps, st.integers(1, 300))
def test_any_chunking_of_a_stream_gives_exactly_the_replay(seed, step_s, chunk):
    time, rate = rough(seed, step_s)
    estimator, updates = MagnitudeEstimator(), []
    for first in range(0, len(time), chunk):
        new = estimator.feed(time[first : first + chunk], rate[first : first + chunk])
        assert all(update.issued_time_s in time[first : first + chunk] for update in new)
        updates += new
    assert updates and tuple(updates) == estimator.updates
    assert [astuple(update) for update in updates] == replayed(time, rate)


@given(seeds, steps, st.integers(0, 5), st.floats(0, 100))
def test_changing_later_samples_never_changes_an_earlier_update(seed, step_s, pick, scale):
    time, rate = rough(seed, step_s)
    before = replayed(time, rate)
    count = pick % len(before) + 1
    _, peak_s, issued_s, *_ = before[count - 1]
    assert issued_s <= peak_s + 5 * STEP_S + np.diff(time).max() * (step_s != STEP_S)
    past, rng = time <= issued_s, np.random.default_rng(seed)
    other_time = np.concatenate([time[past], issued_s + np.cumsum(rng.uniform(0.001, 0.3, 200))])
    other_rate = np.concatenate([rate[past], scale * rate.max() * rng.random(200)])
    assert replayed(other_time, other_rate)[:count] == before[:count]
    assert replayed(time[past], rate[past])[:count] == before[:count]


def test_a_refused_chunk_leaves_the_stream_as_it_was():
    time, rate = rough(1)
    estimator = MagnitudeEstimator()
    for sample in zip(time[:200], rate[:200], strict=True):
        estimator.feed(*sample)
    assert estimator.feed([], []) == []
    for bad, cause in (((time[150:], rate[150:]), "not after"), ((25, np.nan), "nan"), ((1e6, 1), "3600")):
        with pytest.raises(InvalidStfError, match=cause):
            estimator.feed(*bad)
    estimator.feed(time[200:], rate[200:])
    assert [astuple(update) for update in estimator.updates] == replayed(time, rate)


def test_a_bad_rule_is_refused_by_name():
    with pytest.raises(ParameterError, match=r"^min_amplitude_ratio "):
        WarningRule(min_amplitude_ratio=-1)
