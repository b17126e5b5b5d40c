from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import least_squares

from stfdb.transforms.stf import Stf, StfBatch
from stfdb.transforms.subevents.batches import refine_batch
from stfdb.transforms.subevents.decomposition import decompose, decompose_batch
from stfdb.transforms.subevents.methods import DEFAULT_METHODS
from stfdb.transforms.validation.synthetic import synthesize
from stfdb.transforms.validation.truth import matching_rows
from tests.transforms.pulses import STEP_S, brune, clock, gaussian, rough

PUBLISHED, REFINED = DEFAULT_METHODS["gaussian"], DEFAULT_METHODS["gaussian_refined"]


def summed(time, pulses):
    return sum(gaussian(time, *pulse) for pulse in pulses)


def found(time, rate, **overrides):
    subevents = decompose(Stf(time, rate), REFINED, **overrides).subevents
    return np.array([(s.peak_time_s, s.sigma_s, s.moment_nm) for s in subevents])


@pytest.mark.parametrize("step_s", [STEP_S, 0.0704346, 0.01])
def test_overlapping_pulses_off_the_grid_are_recovered(step_s):
    pulses = np.array([(5.013, 0.93, 2e18), (7.777, 1.21, 5e18), (10.4, 0.62, 1e18)])
    time = clock(20, step_s)
    assert found(time, summed(time, pulses)) == pytest.approx(pulses, rel=2e-3)


def test_the_fit_is_the_minimum_that_scipy_finds():
    time, pulses = clock(16), np.array([(5, 0.9, 2), (8, 1.2, 5), (11, 0.6, 1)])
    rate = summed(time, pulses) + np.random.default_rng(0).normal(0, 0.005, len(time))
    best = least_squares(lambda x: summed(time, x.reshape(3, 3)) - rate, pulses.ravel()).x.reshape(3, 3)
    assert found(time, rate) == pytest.approx(best, rel=1e-4)


def test_a_pulse_that_noise_splits_is_merged_again():
    time = clock(80)
    rate = gaussian(time, 40, 9, 1e20) * (1 + 0.02 * np.sin(2 * time))
    assert len(decompose(Stf(time, rate)).subevents) > 2
    assert found(time, rate) == pytest.approx(np.array([(40, 9, 1e20)]), rel=0.01)


@pytest.mark.parametrize(("height", "count"), [(0.04, 1), (0.06, 2)])
def test_a_lone_pulse_is_dropped_under_half_the_threshold(height, count):
    time = clock(25)
    batch = StfBatch.of([Stf(time, summed(time, [(5, 1, 1e18), (18, 1, height * 1e18)]))])
    start = decompose_batch(batch, replace(PUBLISHED, threshold=0.03))
    assert (start.subevents.peak_time_s > 17).any()
    assert refine_batch(batch, start, REFINED).stfs.n_subevents.tolist() == [count]


def test_a_pulse_that_the_published_pass_misses_is_added():
    time = clock(6)
    rate = gaussian(time, 3, 0.3, 1e18)  # nearest to the grid's σ of 0.19 s or 0.37 s
    assert not decompose(Stf(time, rate), min_sigma_s=0.28, max_width_ratio=0.33).subevents
    assert found(time, rate, min_sigma_s=0.28, max_width_ratio=0.33) == pytest.approx(
        np.array([(3, 0.3, 1e18)]), rel=1e-3
    )


def test_a_pulse_narrower_than_allowed_is_flagged_at_the_bound():
    time = clock(6)
    (subevent,) = decompose(Stf(time, gaussian(time, 3, 0.2, 1e18)), REFINED).subevents
    assert subevent.sigma_s == pytest.approx(0.25)
    assert subevent.is_at_bound


def test_an_stf_too_short_for_any_pulse_has_none():
    time = clock(3)
    result = decompose(Stf(time, gaussian(time, 0.3, 0.08, 1e15)), REFINED)
    assert (result.subevents, result.misfit, result.is_accepted) == ((), 1, False)
    assert len(decompose_batch(StfBatch.of([]), REFINED).stfs.misfit) == 0


def test_forty_pulses_over_200_s_are_recovered():
    random = np.random.default_rng(1)
    times = 6 + 4.8 * np.arange(40) + random.uniform(-0.4, 0.4, 40)
    pulses = np.column_stack([times, random.uniform(0.9, 1.3, 40), random.uniform(1e20, 2e20, 40)])
    assert found(clock(200), summed(clock(200), pulses)) == pytest.approx(pulses, rel=0.01)


def test_the_count_is_capped():
    time = clock(330)
    assert len(found(time, summed(time, [(5 + 3 * k, 0.6, 1e18) for k in range(105)]))) == 96


def test_misfit_and_moment_are_those_of_the_pulses_returned():
    time = clock(30)
    rate = brune(time, 0.2, 0.1, 1e19)
    result = decompose(Stf(time, rate), REFINED)
    pulses = result.pulses(time)
    assert result.misfit == pytest.approx(
        np.trapezoid(abs(rate - pulses.sum(0)), time) / np.trapezoid(rate, time)
    )
    assert [s.moment_nm for s in result.subevents] == pytest.approx(np.trapezoid(pulses, time))


@given(
    st.lists(st.floats(-0.2, 1), min_size=3, max_size=60), st.sampled_from([0.05, 0.5, 3]), st.floats(-2, 9)
)
def test_any_curve_gives_pulses_within_the_limits(values, step_s, start_s):
    rate = 1e18 * np.array([0, *values, *[1.1] * 5, 0])
    stf = Stf(start_s + (step_s + 0.3) * np.arange(len(rate)), rate)
    result = decompose(stf, REFINED)
    assert np.isfinite(result.misfit)
    assert np.all(np.diff([s.peak_time_s for s in result.subevents]) >= 0)
    for subevent in result.subevents:
        assert subevent.peak_rate_nm_s > 0
        assert 0 <= subevent.peak_time_s <= stf.time_s[-1] + 1e-9
        assert 0.25 - 1e-9 <= subevent.sigma_s <= 0.3 * stf.time_s[-1] + 1e-9


def test_an_stf_gives_the_same_result_in_any_batch():
    stfs = [Stf(*rough(seed)) for seed in range(5)]
    together, alone = (decompose_batch(StfBatch.of(some), REFINED).subevents for some in (stfs, stfs[3:4]))
    for field in fields(alone)[1:]:
        np.testing.assert_array_equal(
            getattr(together, field.name)[together.stf_index == 3], getattr(alone, field.name)
        )


def test_a_start_of_another_kernel_is_refused():
    batch = StfBatch.of([Stf(*rough(0))])
    with pytest.raises(ValueError, match="Gaussian decomposition"):
        refine_batch(batch, decompose_batch(batch, DEFAULT_METHODS["triangle"]), REFINED)


def test_synthetic_truth_is_recovered_better_than_by_the_published_method():
    batch, truth = synthesize(range(2000), 11)

    def scores(method):
        subevents = decompose_batch(batch, method).subevents
        true_rows, rows = matching_rows(truth, subevents)
        error = np.median(np.abs(np.log(subevents.moment_nm[rows] / truth.moment_nm[true_rows])))
        return len(rows) / len(subevents.stf_index), len(rows) / len(truth.stf_index), error

    (precision, recall, error), (old_precision, old_recall, old_error) = scores(REFINED), scores(PUBLISHED)
    assert precision > old_precision
    assert recall > old_recall
    assert error < old_error / 2
