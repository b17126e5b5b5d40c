import numpy as np
import pytest

from benchmarks.spectra import scipy_fits
from stfdb.transforms import Stf, StfBatch
from stfdb.transforms.spectra.fits import fit_spectra, model_spectrum
from tests.transforms.pulses import STEP_S, brune, clock, gaussian, rough


def fitted(time, rate):
    """Each spectral model's fit to one STF, as a dictionary of numbers."""
    fits = fit_spectra(StfBatch.of([Stf(time, rate)]))
    return {model: {name: values[0] for name, values in vars(fit).items()} for model, fit in fits.items()}


@pytest.mark.parametrize("time", [clock(60), clock(60, 0.001), clock(8, 0.002) ** 2, clock(70) - 10], ids=len)
def test_a_brune_pulse_gives_back_its_corner_and_a_fall_off_of_two(time):
    fits = fitted(time, brune(time, 1, 0.1, 1e19))
    assert fits["brune"]["corner_hz"] == pytest.approx(0.1, rel=0.02)
    free = fits["free_falloff"]
    assert (free["corner_hz"], free["falloff"]) == pytest.approx((0.1, 2), rel=0.02)
    assert free["min_hz"] < 0.1 / 5 and free["max_hz"] > 0.1 * 5 and not free["is_at_band_edge"]


def test_the_difference_of_two_exponentials_gives_back_its_two_corners():
    time = clock(60, 0.002)
    fit = fitted(time, np.exp(-2 * np.pi * 0.05 * time) - np.exp(-2 * np.pi * 0.4 * time))["double_corner"]
    assert (fit["corner_hz"], fit["second_corner_hz"]) == pytest.approx((0.05, 0.4), rel=0.02)
    exact = 1 / np.abs((1 + 1j / 0.05) * (1 + 1j / 0.4))
    assert model_spectrum([1.0], fit["corner_hz"], fit["second_corner_hz"]) == pytest.approx(
        [exact], rel=0.02
    )


def test_a_second_corner_above_the_band_is_unknown():
    time = clock(60, 0.002)
    fit = fitted(time, np.exp(-2 * np.pi * 0.05 * time) - np.exp(-2 * np.pi * 50 * time))["double_corner"]
    assert fit["corner_hz"] == pytest.approx(0.05, rel=0.02)
    assert np.isnan(fit["second_corner_hz"]) and fit["is_at_band_edge"]


def test_the_band_ends_at_the_noise_or_below_the_nyquist_frequency():
    time, coarse = clock(40, 0.02), clock(40, 0.5)
    pulse = brune(time, 1, 0.1, 1)
    noisy = fitted(time, pulse + 0.05 * pulse.max() * np.random.default_rng(0).normal(size=len(time)))[
        "brune"
    ]
    assert noisy["max_hz"] < 0.8 * fitted(time, pulse)["brune"]["max_hz"]
    assert noisy["corner_hz"] == pytest.approx(0.1, rel=0.1)
    fit = fitted(coarse, brune(coarse, 1, 0.1, 1))["brune"]
    assert fit["corner_hz"] < fit["max_hz"] <= 0.5


def test_noise_that_was_low_passed_does_not_raise_the_corner():
    time = clock(15, 0.02)
    pulse, white = brune(time, 1, 0.2, 1), np.random.default_rng(0).normal(size=(20, len(time)))
    smooth = [np.convolve(noise, np.hanning(15), "same") for noise in white]
    stfs = StfBatch.of([Stf(time, pulse + 0.03 * pulse.max() * noise / noise.std()) for noise in smooth])
    assert np.median(fit_spectra(stfs)["brune"].corner_hz) == pytest.approx(0.2, rel=0.05)


def test_a_deep_dip_below_zero_shortens_the_band_but_leaves_a_corner():
    time = clock(40, 0.02)
    fit = fitted(time, brune(time, 1, 0.2, 1) - gaussian(time, 12, 1.5, 0.25))["brune"]
    assert fit["corner_hz"] < fit["max_hz"] < 3 * fit["corner_hz"]


def test_a_far_last_sample_does_not_close_the_band():
    time = np.append(clock(30, 0.05), 3000)
    assert fitted(time, brune(time, 1, 0.1, 1))["brune"]["corner_hz"] == pytest.approx(0.1, rel=0.02)


def test_a_smooth_pulse_has_its_corner_where_its_spectrum_falls():
    time = clock(30)
    half_amplitude_hz = np.sqrt(2 * np.log(2)) / (2 * np.pi * 2)
    fits = fitted(time, gaussian(time, 12, 2, 1))
    assert fits["free_falloff"]["corner_hz"] == pytest.approx(half_amplitude_hz, rel=0.1)
    assert half_amplitude_hz / 2 < fits["brune"]["corner_hz"] < half_amplitude_hz


def test_each_fit_is_the_minimum_that_scipy_finds():
    stfs = [Stf(*rough(seed, end_s=40)) for seed in range(8)]
    stfs = [Stf(stf.time_s, stf.moment_rate_nm_s + brune(stf.time_s, 1, 0.2, 5e18)) for stf in stfs]
    fits, expected = fit_spectra(StfBatch.of(stfs)), [scipy_fits(stf) for stf in stfs]
    for model, fit in fits.items():
        assert fit.corner_hz == pytest.approx([each[model][0] for each in expected], rel=0.005)
    falloffs = [each["free_falloff"][1] for each in expected]
    assert fits["free_falloff"].falloff == pytest.approx(falloffs, rel=0.005)


def test_a_fit_does_not_depend_on_the_rest_of_the_batch():
    curves = [rough(seed, step) for seed, step in enumerate([STEP_S, 0.1, 0.01, None])]
    curves.insert(2, ([0, 1, 2], [0, 1, 0]))
    for model, fit in fit_spectra(StfBatch.of([Stf(*curve) for curve in curves])).items():
        alone = [fitted(*curve)[model]["corner_hz"] for curve in curves]
        assert fit.corner_hz == pytest.approx(alone, rel=1e-9, nan_ok=True)
