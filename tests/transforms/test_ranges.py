"""The methods with SCARDEC's fixed steps say when an STF does not suit them."""

import numpy as np
import pytest

from stfdb.transforms import DEFAULT_METHODS, Stf, StfBatch, choose_method, decompose
from stfdb.transforms.ranges import range_of
from stfdb.transforms.resampling import resample_batch
from tests.transforms.pulses import DEGENERATE, STEP_S, clock, gaussian

FIXED = [name for name, method in DEFAULT_METHODS.items() if not method.is_scaled]


def pulse(sigma_s, step_s=STEP_S, *, peak_s=None, end_s=None, noise=0.0):
    time = clock(end_s or 10 * sigma_s, step_s)
    rate = gaussian(time, 5 * sigma_s, sigma_s, 1e18)
    rate += noise * rate.max() * np.random.default_rng(0).normal(size=len(time))
    return Stf(time if peak_s is None else time - 5 * sigma_s + peak_s, rate)


# For each limit: an STF within it, one beyond it, and what is said of that one.
LIMITS = [
    (pulse(0.18, 0.01), pulse(0.16, 0.01), "wide at half its height"),  # 2.355 σ against 0.4 s
    (pulse(3, 0.35), pulse(3, 0.36), "samples are 0.36 s apart"),
    (pulse(90, 0.25), pulse(92, 0.25), "90% of the moment takes 303 s"),  # 3.29 σ
    (pulse(3, 0.25, end_s=7000), pulse(3, 0.25, end_s=7400), "record lasts"),
    (pulse(2, peak_s=2), pulse(2, peak_s=1), "31% of the moment comes before time 0"),
    (pulse(2, 0.001, noise=0.001), pulse(2, noise=0.02), "zigzag"),
]


@pytest.mark.parametrize(("within", "beyond", "said"), LIMITS, ids=[said for *_, said in LIMITS])
def test_beyond_each_limit_the_scaled_method_is_chosen_and_the_reason_given(within, beyond, said):
    assert choose_method(within) == ("gaussian", None)
    name, why = choose_method(beyond)
    assert name == "gaussian_scaled" and said in why
    assert len(decompose(beyond, name).subevents) == 1
    for fixed in FIXED:
        result = decompose(beyond, fixed)
        assert not result.is_in_range and said in result.caveat


def test_a_range_does_not_depend_on_the_rest_of_the_batch():
    stfs = [stf for *pair, _ in LIMITS for stf in pair] + [Stf(*curve) for curve in DEGENERATE.values()]
    alone = [range_of(StfBatch.of([stf])).caveat[0] for stf in stfs]
    assert range_of(StfBatch.of(stfs)).caveat.tolist() == alone


def test_slow_slip_is_skipped_without_being_resampled():
    slow = pulse(5 * 86_400, 86_400)
    assert len(resample_batch(StfBatch.of([slow])).time_s) == 1
    for name in FIXED:
        result = decompose(slow, name)
        assert result.subevents == () and "days" in result.caveat


@pytest.mark.parametrize("name", DEGENERATE)
def test_an_empty_result_always_has_its_reason(name):
    for method in DEFAULT_METHODS:
        result = decompose(Stf(*DEGENERATE[name]), method)
        assert result.subevents or result.caveat


def test_ripples_that_the_published_method_takes_for_subevents_get_a_caveat():
    smooth = pulse(10)
    rippled = Stf(smooth.time_s, smooth.moment_rate_nm_s * (1 + 0.02 * np.sin(3 * smooth.time_s)))
    assert decompose(smooth).caveat is None
    assert "only 1 clear peak," in decompose(rippled).caveat
    assert len(decompose(rippled, "gaussian_scaled").subevents) == 1


def test_a_peak_that_rounding_has_flattened_is_not_lost_without_a_word():
    time = clock(40)
    rate = gaussian(time, 10, 2, 3e19) + np.round(gaussian(time, 28, 2, 1e19), -16)
    result = decompose(Stf(time, rate))
    assert len(result.subevents) == 1 and "2 clear peaks, but one with a flat top" in result.caveat


def test_smooth_noise_is_out_of_range():
    time = clock(100)
    assert "swings about zero" in choose_method(Stf(time, 1e17 * (np.sin(time) + np.sin(0.7 * time))))[1]


def test_every_stf_of_scardec_is_in_range(scardec):
    assert range_of(StfBatch.of(list(scardec.values()))).is_in_range.all()
