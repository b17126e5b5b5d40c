"""`gaussian_scaled` finds known pulses at any scale, and says when it cannot."""

from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d

import stfdb
from stfdb.transforms import DEFAULT_METHODS, Stf, StfBatch, choose_method, decompose, decompose_batch
from stfdb.transforms.validation.stability import SCALED_PERTURBATIONS, assess_batch
from tests.transforms.pulses import DEGENERATE, STEP_S, brune, clock, column, gaussian, rough

FAULTS = Path(__file__).parents[2] / "ingest" / "faults"
METHOD = DEFAULT_METHODS["gaussian_scaled"]
THREE = [(0.2, 0.03, 2.0), (0.4, 0.06, 3.0), (0.7, 0.045, 1.0)]  # peak time, σ and moment


def scaled(time, rate):
    return decompose(Stf(time, rate), METHOD)


def found(result):
    return np.array([(pulse.peak_time_s, pulse.sigma_s, pulse.moment_nm) for pulse in result.subevents])


def curve(time, pulses=THREE):
    return sum(gaussian(time, *pulse) for pulse in pulses)


def noise(count, smoothing, seed=0):
    """Gaussian noise of variance 1, white or smoothed over some samples."""
    white = np.random.default_rng(seed).normal(size=count)
    values = gaussian_filter1d(white, smoothing) if smoothing else white
    return values / values.std()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        (
            "04a_two_pulses_mw4.csv",
            {"peak_time_s": [0.25, 0.7], "sigma_s": [0.06] * 2, "moment_nm": [8e14, 4.5e14]},
        ),
        ("04b_three_pulses_mw4.6.csv", {"sigma_s": [0.1] * 3, "moment_nm": [4e15, 3e15, 3e15]}),
        ("04c_three_pulses_600s_1hz.csv", {"peak_time_s": [100, 240, 430]}),
    ],
)
def test_files_outside_scardecs_time_scale_get_their_pulses(name, expected):
    stf = stfdb.read(FAULTS / name)
    published, result = decompose(stf), decompose(stf, choose_method(stf)[0])
    assert not published.is_in_range and "fixed steps" in published.caveat
    assert (result.method, result.is_in_range, result.caveat) == (METHOD, True, None)
    for field, values in expected.items():
        assert column(result, field) == pytest.approx(values, rel=0.001)


def test_each_stf_of_st_gallen_has_a_subevent(shared):
    stfs = [stfdb.read(path) for path in (shared / "data" / "st_gallen").glob("*.txt")]
    results = [decompose(stf, choose_method(stf)[0]) for stf in stfs]
    assert results and all(result.subevents and result.is_accepted for result in results)


@given(
    seed=st.integers(0, 1000),
    step_s=st.sampled_from([STEP_S, 0.004, 0.25, None]),
    noise_level=st.sampled_from([0, 0.02]),
    log_stretch=st.floats(-6, 6),
    log_size=st.floats(-15, 5),
)
@example(seed=0, step_s=STEP_S, noise_level=0, log_stretch=-6, log_size=-15)
@example(seed=0, step_s=None, noise_level=0.02, log_stretch=6, log_size=5)
def test_subevents_follow_a_stretch_of_time_and_moment(seed, step_s, noise_level, log_stretch, log_size):
    time, rate = rough(seed, step_s)
    rate = rate + noise_level * rate.max() * noise(len(rate), 0, seed)
    stretch, size = 10**log_stretch, 10**log_size
    original, stretched = scaled(time, rate), scaled(time * stretch, rate * size / stretch)
    assert original.subevents
    assert found(stretched) / [stretch, stretch, size] == pytest.approx(found(original), rel=0.001)
    assert stretched.misfit == pytest.approx(original.misfit, rel=0.001)
    assert stretched.caveat == original.caveat


@pytest.mark.parametrize("n_samples", [35, 100, 1000, 200_000])
@pytest.mark.parametrize("length_s", [1e-5, 20, 1e7])
def test_known_pulses_are_recovered_at_any_sampling(n_samples, length_s):
    time = np.linspace(0, 1, n_samples)
    result = scaled(time * length_s, curve(time) / length_s)
    assert found(result) / [length_s, length_s, 1] == pytest.approx(np.array(THREE), rel=0.03)
    assert column(result, "moment_fraction") == pytest.approx([2 / 6, 3 / 6, 1 / 6], rel=0.03)


@pytest.mark.parametrize(
    ("time", "pulses"),
    [
        (np.cumsum(np.random.default_rng(0).uniform(0.001, 0.01, 180)), THREE),
        (clock(400, 0.05), [(10 + 12 * k, 1.5, 1 + k % 3) for k in range(30)]),
        (clock(2000, 0.01), [(1, 0.1, 1), (1.5, 0.1, 1)]),
        (clock(100, 0.005), [(10, 0.05, 1), (50, 10, 300)]),
        (clock(4, 0.01) - 2, [(-0.5, 0.1, 1), (0.3, 0.2, 4)]),
    ],
    ids=["uneven steps", "thirty pulses", "a long quiet tail", "a narrow and a wide one", "one before zero"],
)
def test_known_pulses_are_recovered_in_an_awkward_record(time, pulses):
    assert found(scaled(time, curve(time, pulses))) == pytest.approx(np.array(pulses), rel=0.03)


@pytest.mark.parametrize(("level", "smoothing"), [(0.02, 0), (0.05, 0), (0.01, 5)])
def test_known_pulses_are_recovered_under_noise(level, smoothing):
    time = np.linspace(0, 1, 10_000)
    rate = curve(time) + level * curve(time).max() * noise(len(time), smoothing)
    assert found(scaled(time, rate)) == pytest.approx(np.array(THREE), rel=0.03)


@pytest.mark.parametrize("smoothing", [0, 5])
@pytest.mark.parametrize("seed", range(5))
def test_pure_noise_has_no_subevent(smoothing, seed):
    result = scaled(np.arange(500.0), noise(500, smoothing, seed))
    assert (result.subevents, result.is_in_range) == ((), False)
    assert "stands out of the noise" in result.caveat


def test_a_deep_dip_below_zero_gets_a_caveat_from_every_method():
    for method in DEFAULT_METHODS:
        assert "below zero by 50% of its peak" in decompose(Stf(*DEGENERATE["negative lobe"]), method).caveat


@pytest.mark.parametrize(
    ("name", "has_subevents", "said"),
    [
        ("three samples", False, "too few to measure"),
        ("three samples in an hour", False, "too few to measure"),
        ("spike", False, "too few to measure"),
        ("constant", False, "is constant"),
        ("boxcar", True, "top is flat"),
        ("clipped", True, "top is flat"),
        ("cut off while rising", True, "ends at 100% of its peak"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_degenerate_stf_gets_finite_numbers_and_a_caveat(name, has_subevents, said):
    result = scaled(*DEGENERATE[name])
    assert bool(result.subevents) == result.is_in_range == has_subevents
    assert said in result.caveat
    assert np.isfinite([*found(result).flat, result.misfit, result.moment_ratio]).all()


def test_a_pulse_cut_short_keeps_its_width_and_only_the_recorded_moment():
    time = np.linspace(0, 6, 301)  # it ends one σ after the peak, with 84.1% of the moment out
    result = scaled(time, gaussian(time, 5, 1, 1e18))
    assert found(result) == pytest.approx(np.array([(5, 1, 0.8413e18)]), rel=0.01)
    assert "ends at 61%" in result.caveat  # exp(-1/2) is 61%


def test_a_pulse_narrower_than_the_samples_is_marked_as_no_measurement():
    time = np.arange(60.0)
    result = scaled(time, gaussian(time, 15, 4, 10) + gaussian(time, 40, 0.3, 1))
    assert column(result, "is_at_bound") == [False, True]
    assert "not a measurement" in result.caveat


def test_a_baseline_that_holds_much_of_the_moment_gets_a_caveat():
    time = np.linspace(0, 4, 2000)
    assert "offset of the baseline" in scaled(time, curve(time) + 0.05 * curve(time).max()).caveat


def test_several_gaussians_for_one_lopsided_pulse_come_with_a_caveat():
    time = clock(2, 0.002)
    assert "one clear peak" in scaled(time, brune(time, 0, 1, 1e15)).caveat


def test_a_result_does_not_depend_on_the_rest_of_the_batch():
    stfs = [Stf(*rough(seed, step)) for seed, step in enumerate([STEP_S, 0.01, None, 0.3])]
    stfs.insert(2, Stf(*DEGENERATE["three samples"]))
    together = decompose_batch(StfBatch.of(stfs), METHOD).subevents
    for index, stf in enumerate(stfs):
        alone = decompose_batch(StfBatch.of([stf]), METHOD).subevents
        for ours, theirs in zip(astuple(together)[1:], astuple(alone)[1:], strict=True):
            np.testing.assert_array_equal(ours[together.stf_index == index], theirs)
    assert len(decompose_batch(StfBatch.of([]), METHOD).stfs.misfit) == 0


def test_support_is_full_for_clear_pulses_lower_for_a_marginal_one_and_free_of_scale():
    time = np.linspace(0, 1, 1000)
    rate = curve(time, [(0.2, 0.03, 1), (0.5, 0.03, 0.6), (0.8, 0.03, 0.11)])
    batch = StfBatch.of([Stf(time, rate), Stf(time * 1e6, rate * 1e9)])
    trials = assess_batch(batch, decompose_batch(batch, METHOD), METHOD, SCALED_PERTURBATIONS).subevents
    first, second = trials.support.reshape(2, 3).tolist()
    assert first == second and first[:2] == [1, 1]
    assert first[2] == pytest.approx(0.75, abs=0.1)  # the share of the thresholds, 0.08 to 0.12, below 0.11
