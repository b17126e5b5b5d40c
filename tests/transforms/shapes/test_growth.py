import numpy as np
import pytest

from stfdb.transforms import Stf, StfBatch
from stfdb.transforms.shapes.growth import measure_growth
from tests.transforms.pulses import clock

TIME = clock(20, 0.01)


def growth(*rates):
    return measure_growth(StfBatch.of([Stf(TIME, rate) for rate in rates]))


def power_law(exponent, onset_s=0.0):
    """A pulse that grows as a power of time for 5 s, to a peak of 1."""
    return np.maximum(1 - np.abs(TIME - onset_s - 5) / 5, 0) ** exponent


@pytest.mark.parametrize("exponent", [1, 2, 2.7])
def test_a_power_law_gives_back_its_exponent_whenever_it_began(exponent):
    found = growth(power_law(exponent), 1e19 * power_law(exponent, onset_s=7))
    assert found.growth_exponent == pytest.approx([exponent] * 2, rel=0.01)
    end_s = 5 * 0.7 ** (1 / exponent)
    assert found.end_time_s == pytest.approx([end_s, 7 + end_s], rel=0.001)
    assert found.growth_rate_per_s == pytest.approx([0.7 * exponent / end_s] * 2, rel=0.01)


def test_an_onset_between_two_samples_does_not_bend_the_rise():
    time = clock(20, 0.7)
    triangles = [Stf(time, np.maximum(5 - np.abs(time - peak_s), 0)) for peak_s in (5.25, 5.4, 5.5)]
    assert measure_growth(StfBatch.of(triangles)).growth_exponent == pytest.approx([1] * 3, rel=0.01)


def test_an_earlier_smaller_pulse_does_not_count():
    found = growth(0.5 * power_law(1) + power_law(3, onset_s=10))
    assert found.growth_exponent == pytest.approx([3], rel=0.01)
    assert found.start_time_s == pytest.approx([10 + 5 * 0.07 ** (1 / 3)], rel=0.001)


def test_exponential_growth_has_a_power_of_one_and_no_exponent():
    found = growth(np.exp(-np.abs(TIME - 10)))
    assert found.growth_power == pytest.approx([1], rel=0.01)
    assert np.isnan(found.growth_exponent[0])


def test_a_step_or_a_record_that_starts_at_its_peak_has_no_growth():
    found = growth(np.exp(-TIME), (np.abs(TIME - 10) < 3) * 1.0, power_law(2))
    assert np.isnan(found.growth_power).tolist() == [True, True, False]
