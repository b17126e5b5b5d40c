from dataclasses import fields, replace

import numpy as np
import pytest

from stfdb.transforms.errors import ParameterError
from stfdb.transforms.stf import Stf, StfBatch
from stfdb.transforms.subevents.decomposition import decompose_batch
from stfdb.transforms.subevents.methods import Method
from stfdb.transforms.validation.stability import Perturbations, assess_batch
from stfdb.transforms.validation.synthetic import synthesize
from stfdb.transforms.validation.truth import matching_rows
from tests.transforms.pulses import clock, gaussian, rough

NOTHING = Perturbations(window_samples=0, threshold_change=0, phase_steps=0, noise=0)


def assess(batch, perturbations=None):
    decomposition = decompose_batch(batch, Method())
    return decomposition, assess_batch(batch, decomposition, Method(), perturbations)


@pytest.fixture(scope="module")
def synthetic():
    batch, truth = synthesize(range(1000), 5)
    return truth, *assess(batch)


def test_subevents_with_high_support_are_true_more_often(synthetic):
    truth, decomposition, stability = synthetic
    support = stability.subevents.support
    is_true = np.isin(np.arange(len(support)), matching_rows(truth, decomposition.subevents)[1])
    low, middle, high = (
        is_true[(a < support) & (support <= b)] for a, b in ((-1, 0.5), (0.5, 0.9), (0.9, 1))
    )
    assert min(len(low), len(middle), len(high)) > 50
    assert low.mean() < middle.mean() < high.mean()
    assert high.mean() > 2 * low.mean()


def test_intervals_hold_the_stored_values(synthetic):
    _, decomposition, stability = synthetic
    count, moment, each = (
        decomposition.stfs.n_subevents,
        decomposition.subevents.moment_nm,
        stability.subevents,
    )
    assert np.all((stability.stfs.count_low <= count) & (count <= stability.stfs.count_high))
    assert np.array_equal((each.moment_low_nm <= moment) & (moment <= each.moment_high_nm), each.support > 0)


def test_without_perturbations_every_trial_agrees():
    decomposition, stability = assess(synthesize(range(30), 1)[0], NOTHING)
    assert np.all(stability.subevents.support == 1)
    assert np.all(stability.stfs.count_support == 1)
    assert np.array_equal(stability.subevents.moment_low_nm, decomposition.subevents.moment_nm)
    assert np.array_equal(stability.subevents.moment_high_nm, decomposition.subevents.moment_nm)
    assert np.array_equal(stability.stfs.count_low, stability.stfs.count_high)


@pytest.mark.parametrize("name", ["window_samples", "threshold_change", "phase_steps", "noise"])
def test_each_perturbation_alone_changes_some_results(name):
    changes = replace(NOTHING, trials=6, **{name: getattr(Perturbations(), name)})
    _, stability = assess(synthesize(range(100), 1)[0], changes)
    assert 0.5 < stability.stfs.count_support.mean() < 1


def test_a_peak_near_the_threshold_has_the_share_of_thresholds_below_it():
    time, sigma_s = clock(25), 0.9234  # a width of the published grid
    rate = gaussian(time, time[70], sigma_s, 1e18) + gaussian(time, time[250], sigma_s, 0.11e18)
    _, stability = assess(StfBatch.of([Stf(time, rate)]), replace(NOTHING, threshold_change=0.2))
    assert stability.subevents.support.tolist() == [1, 0.75]  # thresholds run from 0.08 to 0.12
    assert (stability.stfs.count_low, stability.stfs.count_high, stability.stfs.count_support) == (1, 2, 0.75)


def test_the_moment_interval_spans_the_central_90_percent_of_the_noise():
    time = clock(10)
    batch = StfBatch.of([Stf(time, gaussian(time, time[70], 0.9234, 1e18))])
    _, stability = assess(batch, replace(NOTHING, trials=1000, noise=0.01, noise_max_hz=0.05))
    assert 1 - stability.subevents.moment_low_nm / 1e18 == pytest.approx(1.645 * 0.01, rel=0.15)
    assert stability.subevents.moment_high_nm / 1e18 - 1 == pytest.approx(1.645 * 0.01, rel=0.15)


def test_a_subevent_that_no_trial_finds_has_no_interval():
    batch = StfBatch.of([Stf(*rough(0))])
    stability = assess_batch(batch, decompose_batch(batch, Method()), Method(min_sigma_s=50))
    assert stability.subevents.support.max() == 0
    assert np.isnan([stability.subevents.moment_low_nm, stability.subevents.moment_high_nm]).all()


def test_a_result_depends_on_the_samples_and_the_seed_alone():
    stfs = [Stf(*rough(seed, step_s, 25 + seed)) for seed, step_s in enumerate((0.01, 0.0704346, None, 0.2))]
    together, alone = assess(StfBatch.of(stfs))[1], assess(StfBatch.of(stfs[2:3]))[1]
    for field in fields(alone.subevents)[1:]:
        own = getattr(together.subevents, field.name)[together.subevents.stf_index == 2]
        np.testing.assert_array_equal(own, getattr(alone.subevents, field.name))
    assert together.stfs.count_support[2] == alone.stfs.count_support[0]
    reseeded = assess(StfBatch.of(stfs[2:3]), Perturbations(seed=1))[1]
    assert not np.array_equal(reseeded.subevents.moment_low_nm, alone.subevents.moment_low_nm)


def test_an_empty_batch_and_an_stf_without_subevents_are_handled():
    assert len(assess(StfBatch.of([]))[1].stfs.count_low) == 0
    _, stability = assess(StfBatch.of([Stf(clock(3), gaussian(clock(3), 1, 0.1, 1e15))]))
    assert (stability.stfs.count_high, stability.stfs.count_support) == (0, 1)


@pytest.mark.parametrize("bad", [{"trials": 0}, {"seed": -1}, {"noise": np.nan}, {"phase_steps": 2}])
def test_a_bad_parameter_is_named(bad):
    with pytest.raises(ParameterError, match=next(iter(bad))):
        Perturbations(**bad)


def test_other_methods_are_refused():
    batch = StfBatch.of([Stf(*rough(0))])
    with pytest.raises(ParameterError, match="Gaussian and not refined"):
        assess_batch(batch, decompose_batch(batch, Method()), Method(is_refined=True))
