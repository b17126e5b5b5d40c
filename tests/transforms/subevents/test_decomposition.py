from dataclasses import astuple

import numpy as np
import pytest

from stfdb.transforms import (
    Method,
    ParameterError,
    Stf,
    StfBatch,
    corner_frequency,
    decompose,
    decompose_batch,
    replay_batch,
)
from stfdb.transforms.resampling import resample_batch
from stfdb.transforms.subevents.kernels import KERNELS
from tests.transforms.pulses import DEGENERATE, STEP_S, brune, clock, column, gaussian, rough, triangle

SIGMA_GRID_S = np.linspace(0.01 / 2.335, 300 / 2.335, 700)


@pytest.mark.parametrize(("step_s", "tolerance"), [(STEP_S, 1e-6), (0.001, 0.002), (0.05, 0.002)])
def test_known_gaussians_are_recovered_at_any_fine_sampling(step_s, tolerance):
    time, peaks, sigmas = clock(40, step_s), [90 * STEP_S, 300 * STEP_S], SIGMA_GRID_S[[4, 8]]
    rate = gaussian(time, peaks[0], sigmas[0], 1e18) + gaussian(time, peaks[1], sigmas[1], 3e18)
    result = decompose(Stf(time, rate))
    assert column(result, "peak_time_s") == pytest.approx(peaks)
    assert column(result, "sigma_s") == pytest.approx(sigmas)
    assert column(result, "moment_nm") == pytest.approx([1e18, 3e18], rel=tolerance)
    assert column(result, "is_largest") == [False, True]
    assert column(result, "corner_hz") == column(result, "onset_time_s") == [None, None]
    assert result.misfit < tolerance and result.is_accepted


@pytest.mark.parametrize("kernel", ["triangle", "triangle_flanks"])
def test_known_triangles_are_recovered(kernel):
    time = clock(25)
    rate = triangle(time, 64 * STEP_S, 2.0, 3e18) + triangle(time, 192 * STEP_S, 3.3, 2e18)
    result = decompose(Stf(time, rate), kernel=kernel)
    assert column(result, "half_width_s") == pytest.approx([2.0, 3.3], rel=0.003)
    assert column(result, "onset_time_s") == pytest.approx([2.5, 10.2], abs=0.01)
    assert column(result, "moment_nm") == pytest.approx([3e18, 2e18], rel=0.003)


def test_flanks_give_the_least_squares_triangle_of_a_rounded_pulse():
    time = clock(18)
    rate = gaussian(time, 9, 1.5, 1e18)
    trials = np.linspace(2, 6, 2001)
    errors = [((triangle(time, 9, h, rate.max() * h) - rate) ** 2).sum() for h in trials]
    result = decompose(Stf(time, rate), kernel="triangle_flanks")
    assert column(result, "half_width_s") == pytest.approx([trials[np.argmin(errors)]], abs=0.002)


def test_known_overlapping_brune_pulses_are_recovered():
    time, corners = clock(60), np.array([0.4, 0.15])
    onsets = np.array([20, 80]) * STEP_S - 1 / (2 * np.pi * corners)
    rate = brune(time, onsets[0], corners[0], 1e18) + brune(time, onsets[1], corners[1], 3e18)
    result = decompose(Stf(time, rate), "brune")
    assert column(result, "corner_hz") == pytest.approx(corners, rel=1e-3)
    assert column(result, "onset_time_s") == pytest.approx(onsets, abs=1e-3)
    assert column(result, "moment_nm") == pytest.approx([1e18, 3e18], rel=1e-3)


def test_a_brune_maximum_within_the_gap_is_not_a_subevent_of_its_own():
    time = clock(10)
    stf = Stf(time, gaussian(time, 3, 0.1, 1e18) + gaussian(time, 3.7, 0.1, 1e18))
    assert len(decompose(stf, "brune").subevents) == 1
    assert len(decompose(stf, "brune", min_gap_s=0.1).subevents) == 2


@pytest.mark.parametrize("kernel", KERNELS)
def test_widths_misfit_and_moment_ratio_describe_the_pulses(kernel):
    stf = Stf(*rough(3))
    result = decompose(stf, kernel=kernel)
    fine = clock(300, 0.002) - 100
    assert result.subevents
    for subevent, pulse in zip(result.subevents, result.pulses(fine), strict=True):
        assert np.ptp(fine[pulse >= 0.1 * pulse.max()]) == pytest.approx(subevent.duration_s, abs=0.01)
        assert np.ptp(fine[pulse >= 0.5 * pulse.max()]) == pytest.approx(
            subevent.half_maximum_width_s, abs=0.01
        )
    left = np.abs(stf.moment_rate_nm_s - result.pulses(stf.time_s).sum(axis=0))
    assert result.misfit == pytest.approx(np.trapezoid(left) / np.trapezoid(stf.moment_rate_nm_s))
    assert result.moment_ratio == pytest.approx(sum(column(result, "moment_nm")) / stf.moment_nm)


def test_each_parameter_decides_which_peaks_count():
    time = clock(30)
    stf = Stf(time, gaussian(time, 6, 0.56, 1e18) + gaussian(time, 18, 1.1, 1.4e17))  # peaks of 1 and 0.07
    assert column(decompose(stf), "peak_time_s") == pytest.approx([6], abs=STEP_S)
    assert column(decompose(stf, "gaussian_0.05"), "peak_time_s") == pytest.approx([6, 18], abs=STEP_S)
    wide, narrow = (
        decompose(stf, threshold=0.05, **x) for x in ({"min_sigma_s": 1}, {"max_width_ratio": 0.15})
    )
    assert column(wide, "peak_time_s") == pytest.approx([18], abs=STEP_S)
    assert column(narrow, "peak_time_s") == pytest.approx([6], abs=STEP_S)
    assert not decompose(stf, max_misfit=0.1).is_accepted  # 12% of the moment is left


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_result_does_not_depend_on_the_rest_of_the_batch(kernel):
    stfs = [Stf(*rough(seed, step)) for seed, step in enumerate([STEP_S, 0.0704346, 0.01, None, 0.3, 0.0703])]
    method = Method(kernel=kernel)
    together = decompose_batch(StfBatch.of(stfs), method)
    for index, stf in enumerate(stfs):
        alone = decompose_batch(StfBatch.of([stf]), method)
        assert together.stfs.misfit[index] == alone.stfs.misfit[0]
        for ours, theirs in zip(astuple(together.subevents)[1:], astuple(alone.subevents)[1:], strict=True):
            np.testing.assert_array_equal(ours[together.subevents.stf_index == index], theirs)
    assert len(decompose_batch(StfBatch.of([]), method).stfs.misfit) == 0


def test_resampling_keeps_scardec_steps_and_interpolates_others():
    kept, coarse = Stf(*rough(0, 0.0704346)), Stf(*rough(0, 0.25))
    result = resample_batch(StfBatch.of([kept, coarse]))
    np.testing.assert_array_equal(result[0].time_s, kept.time_s)
    np.testing.assert_array_equal(result[0].moment_rate_nm_s, kept.moment_rate_nm_s)
    assert result[1].time_s == pytest.approx(np.arange(427) * STEP_S)
    expected = np.interp(result[1].time_s, coarse.time_s, coarse.moment_rate_nm_s)
    assert result[1].moment_rate_nm_s == pytest.approx(expected)


def test_a_hum_in_finely_sampled_data_does_not_alias_into_subevents():
    time = clock(20, 0.005)
    rate = gaussian(time, 9, SIGMA_GRID_S[8], 1e18)
    hum = 0.3 * rate * np.sin(2 * np.pi * (1 / STEP_S + 0.4) * time)  # would appear at 0.4 Hz
    assert column(decompose(Stf(time, rate + hum)), "moment_nm") == pytest.approx([1e18], rel=0.01)


@pytest.mark.parametrize("name", DEGENERATE)
@pytest.mark.filterwarnings("error")
def test_degenerate_stfs_get_defined_results(name):
    stf = Stf(*DEGENERATE[name])
    assert np.isfinite([stf.mw, stf.duration_s]).all()
    for kernel in KERNELS:
        result = decompose(stf, kernel=kernel)
        numbers = [
            x for subevent in result.subevents for x in (*astuple(subevent), subevent.mw) if x is not None
        ]
        assert np.isfinite([*numbers, result.misfit, result.moment_ratio]).all()
        assert result.subevents or (result.misfit, result.moment_ratio, result.is_accepted) == (1, 0, False)
    fit = corner_frequency(stf)
    assert fit.corner_hz is None or 0 < fit.corner_hz < np.inf
    assert fit.corner_hz is None or name != "three samples in an hour"
    assert np.isfinite(astuple(replay_batch(StfBatch.of([stf])))).all()


def test_a_flat_top_is_no_gaussian_peak_but_one_brune_maximum():
    stf = Stf(*DEGENERATE["clipped"])
    assert decompose(stf).subevents == ()
    assert column(decompose(stf, "brune"), "peak_time_s") == [9]


def test_a_fit_that_runs_to_the_end_of_its_range_is_flagged():
    spike = Stf(*DEGENERATE["spike"])
    assert column(decompose(spike, min_sigma_s=0), "is_at_bound") == [True]
    assert column(decompose(spike, "brune"), "is_at_bound") == [True]
    assert (
        column(decompose(Stf(*DEGENERATE["two equal pulses"]), kernel="triangle"), "is_at_bound")
        == [False] * 2
    )


@pytest.mark.parametrize(
    "overrides",
    [
        {"name": " "},
        {"kernel": "boxcar"},
        {"threshold": 0},
        {"threshold": 1},
        {"threshold": float("nan")},
        {"threshold": "0.1"},
        {"samples_before": 2.5},
        {"samples_after": 0},
        {"samples_after": 10**9},
        {"min_sigma_s": -1},
        {"max_width_ratio": float("inf")},
        {"min_gap_s": -1},
        {"max_misfit": 0},
        {"is_refined": "yes"},
        {"is_refined": True, "kernel": "brune"},
        {"treshold": 0.1},
        {"method": "gausian"},
    ],
)
def test_a_bad_parameter_is_refused_by_name(overrides):
    with pytest.raises(ParameterError, match=f"^{next(iter(overrides))} "):
        decompose(Stf([0, 1, 2], [0, 1, 0]), **overrides)
