import numpy as np
import pytest

from benchmarks.transforms import scipy_corner_hz
from stfdb.transforms import (
    Band,
    Method,
    ParameterError,
    Stf,
    StfBatch,
    TwoPulses,
    amplitude_spectrum,
    corner_frequency,
    corner_from_duration_hz,
    decompose,
    decompose_batch,
    fit_corners,
    fit_corners_in_bands,
    fit_summed_corners,
    rupture_radius_m,
    stress_drop_pa,
    summed_corner,
    two_pulse_spectrum,
)
from stfdb.transforms.spectra import two_pulse
from tests.transforms.pulses import STEP_S, brune, clock, gaussian, rough


@pytest.mark.parametrize("time", [clock(80, 0.01), clock(80, 0.001), clock(9, 0.001) ** 2], ids=len)
def test_a_brune_pulse_gives_back_its_spectrum_and_corner(time):
    stf = Stf(time, brune(time, 1, 0.1, 1e19))
    frequency, amplitude = amplitude_spectrum(stf)
    low = frequency < 2
    assert amplitude[low] == pytest.approx(1e19 / (1 + (frequency[low] / 0.1) ** 2), rel=0.003)
    fit = corner_frequency(stf)
    assert (fit.corner_hz, fit.plateau_nm) == pytest.approx((0.1, 1e19), rel=0.001)
    assert fit.misfit < 0.001 and not fit.is_at_band_edge


@pytest.mark.parametrize("corner_hz", [0.004, 4.0])
def test_a_corner_outside_the_band_is_flagged(corner_hz):
    time = np.linspace(0, 3 / corner_hz, 20001)
    fit = corner_frequency(Stf(time, brune(time, 0, corner_hz, 1e19)))
    assert fit.is_at_band_edge
    assert fit.corner_hz == pytest.approx(corner_hz, rel=0.03)


def test_the_band_ends_at_the_nyquist_frequency_of_coarse_samples():
    stf = Stf(*rough(1, step_s=1.0))
    assert amplitude_spectrum(stf)[0][-1] == 0.5
    assert corner_frequency(stf) == corner_frequency(stf, Band(high_hz=0.5))


def test_no_net_moment_gives_no_corner():
    time = clock(20)
    assert corner_frequency(Stf(time, gaussian(time, 5, 1, 1) - gaussian(time, 12, 1, 2))).corner_hz is None


def test_each_band_has_the_minimum_that_scipy_finds():
    stfs = [Stf(*rough(seed)) for seed in range(5)]
    stfs = [Stf(stf.time_s, stf.moment_rate_nm_s + brune(stf.time_s, 1, 0.2, 5e18)) for stf in stfs]
    fits = fit_corners_in_bands(StfBatch.of(stfs), [Band(), Band(high_hz=0.5)])
    for fit, high_hz in zip(fits, (2, 0.5), strict=True):
        assert fit.corner_hz == pytest.approx([scipy_corner_hz(stf, high_hz) for stf in stfs], rel=0.005)


def test_a_corner_does_not_depend_on_the_rest_of_the_batch():
    stfs = [Stf(*rough(seed, step)) for seed, step in enumerate([STEP_S, 0.0704346, 0.1, 0.01, None] * 21)]
    assert fit_corners(StfBatch.of(stfs)).corner_hz.tolist() == [
        corner_frequency(stf).corner_hz for stf in stfs
    ]
    assert len(fit_corners(StfBatch.of([])).corner_hz) == 0


def test_the_summed_corner_is_that_of_the_sampled_pulses_and_nan_without_any():
    stf, time = Stf(*rough(2)), clock(250, 0.01) - 20
    batch = StfBatch.of([Stf([0, 1, 2], [0, 1, 2]), stf])
    corners = fit_summed_corners(batch, decompose_batch(batch, Method(kernel="brune"))).corner_hz
    sampled = Stf(time, decompose(stf, "brune").pulses(time).sum(axis=0))
    assert np.isnan(corners[0])
    assert corners[1] == pytest.approx(corner_frequency(sampled).corner_hz, rel=0.005)
    with pytest.raises(ParameterError, match="brune kernel"):
        fit_summed_corners(batch, decompose_batch(batch, Method()))


@pytest.mark.parametrize(
    ("make", "name"),
    [
        (lambda: Band(low_hz=0), "low_hz"),
        (lambda: Band(1, 0.5), "high_hz"),
        (lambda: TwoPulses(moment_ratio=0.5), "moment_ratio"),
        (lambda: stress_drop_pa(1e18, 0.1, k=0), "k"),
        (lambda: stress_drop_pa(1e18, 0.1, shear_velocity_m_s=-1), "shear_velocity_m_s"),
    ],
)
def test_a_bad_parameter_is_refused_by_name(make, name):
    with pytest.raises(ParameterError, match=f"^{name} "):
        make()


def test_stress_drop_is_eshelbys_for_the_radius_that_the_corner_implies():
    assert rupture_radius_m(0.04) == pytest.approx(28_000)
    assert rupture_radius_m(0.04, k=0.23) == pytest.approx(20_125)
    assert stress_drop_pa(16e15, 1.0, k=0.25, shear_velocity_m_s=4000) == pytest.approx(7e6)
    assert stress_drop_pa(np.array([1e18]), corner_from_duration_hz(np.array([6.0]))) == pytest.approx(
        7 / 16 * 1e18 / 12_480**3
    )


@pytest.mark.parametrize("delay_s", [-3.0, 0.0, 1.5])
def test_the_two_pulse_spectrum_is_the_fft_of_the_pulses(delay_s):
    time = clock(200, 0.005)
    rate = brune(time, 5 + delay_s, 0.1, 2 / 3) + brune(time, 5, 0.3, 1 / 3)
    frequency, amplitude = np.fft.rfftfreq(len(time), 0.005)[:400], np.abs(np.fft.rfft(rate))[:400] * 0.005
    assert two_pulse_spectrum(frequency, TwoPulses(delay_s, 2, 0.1, 0.3)) == pytest.approx(
        amplitude, rel=1e-3
    )


def test_equation_5_as_printed_misses_the_fft():
    table = two_pulse.example_spectra()
    assert table.amplitude == pytest.approx(table.fft_amplitude, rel=3e-4)
    assert np.abs(table.printed_amplitude / table.fft_amplitude - 1).max() == pytest.approx(2.7, rel=0.05)


def test_the_papers_example_has_its_corner_in_either_order_and_on_both_maps():
    assert [round(summed_corner(pulses).corner_hz, 2) for pulses in two_pulse.PAPER_EXAMPLES] == [0.19, 0.19]
    for table, count in ((two_pulse.map_by_delay_and_ratio(), 2), (two_pulse.map_by_corners(), 1)):
        example = (np.abs(table.delay_s) == 2) & (table.moment_ratio == 3)
        example &= (table.large_corner_hz == 0.15) & (table.small_corner_hz == 0.4)
        assert table.summed_corner_hz[example].round(2).tolist() == [0.19] * count


def test_a_dominant_pulse_sets_the_summed_corner_and_leaves_spectral_ratios_unbiased():
    pulses = TwoPulses(moment_ratio=1e6)
    assert summed_corner(pulses).corner_hz == pytest.approx(0.15, rel=1e-4)
    assert two_pulse.spectral_ratio_corners_hz(pulses, 0.8) == pytest.approx((0.15, 0.8), rel=1e-4)


def test_spectral_ratios_put_the_corner_too_low_and_less_so_for_a_higher_egf_corner():
    table = two_pulse.spectral_ratio_bias([0.5, 1.0, 1.5])
    assert (table.first_corner_hz < 0.19).all() and not table.is_at_band_edge.any()
    assert (np.diff(table.first_corner_hz.reshape(2, 3)) > 0).all()
