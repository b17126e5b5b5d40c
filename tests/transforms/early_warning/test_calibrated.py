from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stfdb import load_calibration
from stfdb.transforms.early_warning.calibrated import TERMS, Calibration, apply, apply_stream, train
from stfdb.transforms.early_warning.published import MagnitudeEstimator, replay_batch
from stfdb.transforms.early_warning.regression import Regression
from stfdb.transforms.errors import ParameterError
from stfdb.transforms.stf import Stf, StfBatch
from stfdb.transforms.validation.synthetic import synthesize
from tests.transforms.pulses import rough

YEARS = np.repeat([2007, 2008, 2009, 2010, 2011, np.nan], 500)


@pytest.fixture(scope="module")
def batch():
    return synthesize(range(len(YEARS)), 3)[0]


@pytest.fixture(scope="module")
def calibration(batch):
    return train(batch, YEARS)


def magnitudes(columns):
    return np.array(astuple(columns)[1:])


def test_it_beats_every_baseline_and_covers_90_percent_on_unseen_earthquakes(batch, calibration):
    updates = replay_batch(batch)
    result, unseen = apply(calibration, updates, YEARS), ~(YEARS[updates.stf_index] < 2010)
    own, *baselines = (
        np.sqrt(np.mean((mw - updates.final_mw)[unseen] ** 2))
        for mw in (result.estimated_mw, updates.estimated_mw, result.offset_mw, result.mean_mw)
    )
    assert own < min(baselines)
    is_covered = (result.mw_low <= updates.final_mw) & (updates.final_mw <= result.mw_high)
    assert is_covered[unseen].mean() == pytest.approx(0.9, abs=0.03)
    assert np.all(
        np.diff([updates.released_mw, result.mw_low, result.estimated_mw, result.mw_high], axis=0) >= 0
    )


def test_probabilities_are_ordered_certain_once_passed_and_true_on_unseen_earthquakes(batch, calibration):
    updates = replay_batch(batch)
    result, unseen = apply(calibration, updates, YEARS), ~(YEARS[updates.stf_index] < 2010)
    chances = np.array([result.probability_mw7, result.probability_mw7_5, result.probability_mw8])
    assert np.all(np.diff([np.ones(len(unseen)), *chances, np.zeros(len(unseen))], axis=0) <= 0)
    assert set(chances[0, updates.released_mw >= 7]) == {1}
    for low, high in ((0, 0.2), (0.2, 0.8), (0.8, 1)):
        rows = unseen & (low <= chances[0]) & (chances[0] < high)
        n_stfs, expected = len(set(updates.stf_index[rows])), chances[0, rows].mean()
        three_sd = 3 * np.sqrt(expected * (1 - expected) / n_stfs)
        assert np.mean(updates.final_mw[rows] >= 7) == pytest.approx(expected, abs=three_sd)


@pytest.mark.parametrize("estimator", ["released_and_time", "released_time_and_rate"])
def test_a_baseline_uses_no_property_of_a_subevent(batch, estimator):
    updates, baseline = replay_batch(batch), load_calibration(estimator)
    names = ("peak_rate_nm_s", "sigma_s", "subevent_moment_nm", "subevent_mw", "estimated_mw", "update_index")
    changed = replace(updates, **{name: 2 * getattr(updates, name) for name in names})
    assert np.array_equal(magnitudes(apply(baseline, updates)), magnitudes(apply(baseline, changed)))
    assert not np.allclose(*(apply(load_calibration(), one).estimated_mw for one in (updates, changed)))


def test_the_baselines_are_means_over_the_other_training_years(batch, calibration):
    updates = replay_batch(batch)
    result, year = apply(calibration, updates, YEARS), YEARS[updates.stf_index]
    others, own = np.isin(year, [2007, 2009]), year == 2008
    assert result.mean_mw[own] == pytest.approx(updates.final_mw[others].mean(), abs=1e-4)
    offset = np.mean((updates.final_mw - updates.released_mw)[others])
    assert result.offset_mw[own] == pytest.approx(updates.released_mw[own] + offset, abs=1e-4)


@pytest.mark.parametrize("changed", [0, 700, 1499, 1500, 2999])
def test_no_earthquake_trains_the_model_that_estimates_it(batch, calibration, changed):
    rate = batch.moment_rate_nm_s.copy()
    rate[batch.offsets[changed] : batch.offsets[changed + 1]] *= 1e4
    retrained, updates = train(StfBatch(batch.time_s, rate, batch.offsets), YEARS), replay_batch(batch)
    before, after = (magnitudes(apply(one, updates, YEARS)) for one in (calibration, retrained))
    own = updates.stf_index == changed
    assert own.any()
    assert np.array_equal(before[:, own], after[:, own])
    assert np.array_equal(before, after) == (not YEARS[changed] < 2010)


def test_an_estimate_follows_the_stated_formula():
    weights = np.array([1, 0.2, 0.3, 0.05, -0.1, 0.07, 0.11, -0.13])
    model = Regression(dict(zip(TERMS, weights, strict=True)), [0], [-0.1], [0.4], 6.5, 0.2)
    updates = replay_batch(StfBatch.of([Stf(*rough(2))]))
    released, peak = updates.released_mw, updates.peak_rate_nm_s / 1e18
    logs = np.log10([updates.issued_time_s, updates.update_index, peak, np.maximum.accumulate(peak)])
    terms = [released * 0 + 1, released - 6, np.maximum(5.8 - released, 0), updates.estimated_mw - 6, *logs]
    expected = released + weights @ terms
    result = magnitudes(apply(Calibration(model, {}), updates))
    assert result[:3] == pytest.approx(np.array([expected, expected - 0.1, expected + 0.4]))


@given(
    st.integers(0, 99), st.integers(100, 400), st.floats(0, 1e21), st.sampled_from([0.0703125, 0.03, None])
)
def test_later_samples_never_change_an_estimate(calibration, seed, cut, future, step_s):
    time, rate = rough(seed, step_s)
    changed = np.where(np.arange(len(time)) > cut, future * np.sin(time) ** 2, rate)
    known = []
    for curve in (rate, changed):
        updates = replay_batch(StfBatch.of([Stf(time, curve)]))
        known.append(magnitudes(apply(calibration, updates))[:, updates.issued_time_s <= time[cut]])
    assert np.array_equal(*known)


@pytest.mark.parametrize("index", [3, 1700])
def test_a_stream_gives_the_estimates_of_the_batch_as_they_come(batch, calibration, index):
    updates, estimator, live = replay_batch(batch), MagnitudeEstimator(), []
    assert len(apply_stream(calibration, estimator.updates).estimated_mw) == 0
    for sample in zip(batch[index].time_s, batch[index].moment_rate_nm_s, strict=True):
        if estimator.feed(*sample):
            live.append(magnitudes(apply_stream(calibration, estimator.updates, int(YEARS[index])))[:, -1])
    stored = magnitudes(apply(calibration, updates, YEARS))[:, updates.stf_index == index]
    assert np.transpose(live) == pytest.approx(stored, abs=1e-12)


def test_a_stream_without_its_first_update_is_refused(calibration):
    with pytest.raises(ParameterError, match="first"):
        apply_stream(calibration, MagnitudeEstimator().feed(*rough(0))[1:])


def test_json_gives_back_the_same_calibration(calibration):
    assert Calibration.from_json(calibration.to_json()) == calibration
    assert list(calibration.without_year) == [2007, 2008, 2009]


@pytest.mark.parametrize(
    ("old", "new"),
    [("{", "["), ('"full"', '"all"'), ("log_time", "time"), ('"knots": [', '"knots": [0, '), ("offset", "x")],
)
def test_damaged_json_gets_a_clear_error(calibration, old, new):
    with pytest.raises(ParameterError, match="make calibration"):
        Calibration.from_json(calibration.to_json().replace(old, new, 1))


def test_too_little_training_data_is_refused(batch):
    with pytest.raises(ParameterError, match="several years"):
        train(batch, np.full(len(batch), 2005))
    with pytest.raises(ParameterError, match="one entry for each"):
        train(batch, [2005])
