"""Rebuilt STFs and slip radii, against closed forms."""

import numpy as np
import pytest

from stfdb.transforms.errors import InvalidStfError
from stfdb.transforms.source.finite_fault import slip_radius_km, sum_pulses, sum_sampled_pulses


def one_pulse(start, rise, fall, crossing, shape="cosine"):
    return sum_pulses(*np.array([[start], [rise], [fall], [crossing], [1e18]], dtype=float), shape)


@pytest.mark.parametrize("shape", ["cosine", "triangle", "boxcar"])
def test_a_pulse_is_its_slip_rate_convolved_with_the_crossing_time(shape):
    s = np.arange(0.0005, 8, 0.001)
    slip_rate = {
        "cosine": np.where(s < 2, 1 - np.cos(np.pi * s / 2), 1 + np.cos(np.pi * (s - 2) / 6)) / 8,
        "triangle": np.interp(s, [0, 2, 8], [0, 1 / 4, 0]),
        "boxcar": np.full(len(s), 1 / 8),
    }[shape]
    expected = 1e18 * np.convolve(slip_rate, np.ones(3000) / 3000)
    time, rate = one_pulse(5, 2, 6, 3, shape)
    fine_time = 5.001 + 0.001 * np.arange(len(expected))
    np.testing.assert_allclose(rate, np.interp(time, fine_time, expected), atol=1e-3 * expected.max())
    assert (time[1], rate[0], rate[-1]) == (0.0703125, 0, 0)


@pytest.mark.parametrize("times", [(0, 0, 0, 0), (50, 0.001, 0, 0), (0, 0.01, 0.02, 0.004)])
def test_a_pulse_of_any_brevity_holds_its_moment(times):
    time, rate = one_pulse(*times)
    assert np.trapezoid(rate, time) == pytest.approx(1e18)


def test_sampled_pulses_keep_their_shape_and_moment():
    time, rate = sum_sampled_pulses(np.array([1.0]), np.array([5.0]), [np.array([0.0, 7])], np.array([5e18]))
    np.testing.assert_allclose(rate, np.interp(time, [1, 6, 11], [0, 1e18, 0]), atol=1e15)


def test_times_and_work_beyond_reason_are_refused():
    with pytest.raises(InvalidStfError, match="between 0 and 3600"):
        one_pulse(1e9, 1, 1, 1)
    with pytest.raises(InvalidStfError, match="limit"):
        sum_pulses(*np.full((5, 10**5), 500.0))


@pytest.mark.parametrize("radius_km", [5, 12, 25])
def test_on_a_uniform_fault_the_radius_is_that_of_a_disc(radius_km):
    along, down = (axis.ravel() for axis in np.mgrid[-30:31.0, -30:31.0])
    slip = 1.0 + (np.hypot(along, down) == 0)
    longitude = (np.degrees(along / 6331) + 360) % 360 - 180  # across the date line
    radius = slip_radius_km(0 * along, longitude, 40 + down, slip, np.ones(len(slip)), np.pi * radius_km**2)
    assert radius == pytest.approx(radius_km, rel=0.03)


@pytest.mark.parametrize(("cells", "moment_nm"), [(3, 3.1), (3, 0), (3, np.nan), (1, 0.5), (0, 1)])
def test_a_moment_that_the_model_cannot_place_has_no_radius(cells, moment_nm):
    ones = np.ones(cells)
    assert np.isnan(slip_radius_km(ones, ones, ones.cumsum(), ones, ones, moment_nm))
