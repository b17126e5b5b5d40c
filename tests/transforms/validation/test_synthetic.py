from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from stfdb.transforms.errors import ParameterError
from stfdb.transforms.shapes.similarity import shapes
from stfdb.transforms.validation.synthetic import SyntheticModel, synthesize

QUIET = SyntheticModel(noise=0, min_mw=6.8, max_mw=7.2)


def main_moments(truth):
    return truth.moment_nm / truth.moment_fraction


def test_an_earthquake_depends_on_the_seed_and_its_number_alone():
    whole, whole_truth = synthesize(range(40), 7)
    for indices in (range(33, 34), range(5, 40, 7), range(20, 10, -3)):
        part, truth = synthesize(indices, 7)
        for place, index in enumerate(indices):
            assert np.array_equal(part[place].moment_rate_nm_s, whole[index].moment_rate_nm_s)
            assert np.array_equal(
                truth.moment_nm[truth.stf_index == place],
                whole_truth.moment_nm[whole_truth.stf_index == index],
            )
    assert not np.isin(synthesize(range(40), 8)[1].moment_nm, whole_truth.moment_nm).any()


def test_without_noise_the_stf_is_the_sum_of_its_true_subevents():
    batch, truth = synthesize(range(20), 1, QUIET)
    for index in range(20):
        own, stf = truth.stf_index == index, batch[index]
        rate = (
            norm.pdf(stf.time_s[:, None], truth.peak_time_s[own], truth.sigma_s[own]) @ truth.moment_nm[own]
        )
        assert stf.moment_rate_nm_s == pytest.approx(rate, abs=1e-9 * rate.max())


@pytest.mark.parametrize("pulse_shape", ["gaussian", "triangle", "brune"])
def test_a_lone_pulse_has_its_stated_moment_and_peak(pulse_shape):
    batch, truth = synthesize(range(10), 1, replace(QUIET, pulse_shape=pulse_shape, mean_subevents=1))
    for index in range(10):
        time, rate = batch[index].time_s, batch[index].moment_rate_nm_s
        assert np.trapezoid(rate, time) == pytest.approx(truth.moment_nm[index], rel=0.005)
        assert rate.max() == pytest.approx(truth.peak_rate_nm_s[index], rel=0.01)
        assert time[rate.argmax()] == pytest.approx(truth.peak_time_s[index], abs=0.04)
    assert not truth.overlap.any()


def test_overlap_of_equal_gaussians_is_twice_the_tail_beyond_their_midpoint():
    model = replace(QUIET, moment_scatter=0, width_scatter=0, min_separation=1, max_separation=1)
    _, truth = synthesize(range(50), 1, model)
    in_pairs = truth.overlap[np.bincount(truth.stf_index)[truth.stf_index] == 2]
    assert in_pairs.mean() == pytest.approx(2 * norm.sf(1), rel=0.005)


def test_the_default_is_self_similar_even_in_its_noise():
    small, small_truth = synthesize(range(30), 3, SyntheticModel(min_mw=7, max_mw=7))
    large, large_truth = synthesize(range(30), 3, SyntheticModel(min_mw=8, max_mw=8))
    assert large_truth.moment_nm == pytest.approx(small_truth.moment_nm * 10**1.5)
    assert large_truth.sigma_s == pytest.approx(small_truth.sigma_s * 10**0.5)
    assert shapes(large) == pytest.approx(shapes(small), abs=0.05)


@pytest.mark.parametrize("slope", [1.0, 0.8])
def test_the_truth_has_the_slope_asked_for(slope):
    _, truth = synthesize(range(4000), 2, SyntheticModel(scaling_slope=slope))
    fitted = np.polyfit(np.log10(main_moments(truth)), np.log10(truth.moment_nm), 1)[0]
    assert fitted == pytest.approx(slope, abs=0.02)


def test_magnitudes_follow_gutenberg_richter_and_counts_have_their_mean():
    _, truth = synthesize(range(4000), 2)
    mw = (np.log10(main_moments(truth)[truth.subevent_index == 1]) - 9.1) / 1.5
    assert np.mean(mw > 6.8) == pytest.approx(10**-0.8, abs=0.02)
    assert len(truth.stf_index) / 4000 == pytest.approx(3, abs=0.07)


def test_noise_has_its_stated_size_and_band():
    clean, _ = synthesize(range(100), 1, QUIET)
    noisy, _ = synthesize(range(100), 1, replace(QUIET, noise=0.05, noise_max_hz=2))
    inside = clean.moment_rate_nm_s > 0
    noise = (
        np.divide(noisy.moment_rate_nm_s, clean.moment_rate_nm_s, where=inside, out=np.ones(len(inside))) - 1
    )
    assert noise[inside].std() == pytest.approx(0.05, rel=0.05)
    slope = np.diff(noise)[inside[1:] & inside[:-1] & (np.diff(clean.time_s) > 0)] / 0.0703125
    assert slope.std() == pytest.approx(0.05 * 2 * np.pi * 2 / np.sqrt(3), rel=0.07)


def test_smoothing_widens_a_gaussian_in_quadrature():
    batch, truth = synthesize(range(1), 1, replace(QUIET, mean_subevents=1, smoothing_s=1))
    widened = truth.moment_nm[0] * norm.pdf(0, 0, np.hypot(truth.sigma_s[0], 1))
    assert batch.moment_rate_nm_s.max() == pytest.approx(widened, rel=0.002)


def test_no_earthquakes_give_empty_columns():
    batch, truth = synthesize(range(0), 1)
    assert len(batch) == len(truth.overlap) == 0


@pytest.mark.parametrize("bad", [{"pulse_shape": "box"}, {"noise": -1}, {"max_mw": 5}, {"b_value": np.nan}])
def test_a_bad_parameter_is_named(bad):
    with pytest.raises(ParameterError, match=next(iter(bad))):
        SyntheticModel(**bad)


def test_a_negative_seed_or_index_is_refused():
    with pytest.raises(ParameterError, match="seed"):
        synthesize(range(1), -1)
    with pytest.raises(ParameterError, match="numbered from 0"):
        synthesize(range(-1, 1), 1)
