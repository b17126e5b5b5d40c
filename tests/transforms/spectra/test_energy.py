import numpy as np
import pytest

from stfdb.transforms import ParameterError, Stf, StfBatch
from stfdb.transforms.spectra.energy import measure_energies, radiated_energy_j
from tests.transforms.pulses import brune, clock, gaussian, triangle

TIME = clock(40, 0.002)
PARABOLA = 6e19 * np.maximum((TIME - 2) * (12 - TIME), 0) / 10**3


def measured(time, rate):
    return measure_energies(StfBatch.of([Stf(time, rate)]))


@pytest.mark.parametrize(
    ("rate", "integral_per_s3"),
    [
        (PARABOLA, 12 / 10**3),
        (triangle(TIME, 7, 5, 1e19), 16 / 10**3),
        (gaussian(TIME, 15, 2, 1e19), 1 / (4 * np.sqrt(np.pi) * 2**3)),
        (brune(TIME, 1, 0.1, 1e19), (2 * np.pi * 0.1) ** 3 / 4),
    ],
    ids=["parabola", "triangle", "gaussian", "brune"],
)
def test_the_integral_of_a_known_pulse_is_its_closed_form(rate, integral_per_s3):
    found = measured(TIME, rate)
    assert found.energy_integral_per_s3 == pytest.approx([integral_per_s3], rel=0.01)
    assert found.max_hz == pytest.approx([250])
    assert not found.is_step_dominated[0] and not found.is_noise_dominated[0]


def test_reef_is_one_for_a_parabola_and_four_thirds_for_a_triangle():
    assert measured(TIME, PARABOLA).reef == pytest.approx([1], rel=0.01)
    assert measured(TIME, triangle(TIME, 7, 5, 1)).reef == pytest.approx([4 / 3], rel=0.01)


def test_one_step_holds_the_share_that_its_height_gives_it():
    time = clock(20, 0.1)
    found = measured(time, np.interp(time, [0, 10, 10.1, 20], [0, 1, 0, 0]))
    assert found.step_share == pytest.approx([(1 / 0.1) / (1 / 0.1 + 1 / 10)])
    assert found.is_step_dominated[0] and not found.is_noise_dominated[0]


@pytest.mark.parametrize(("level", "dominates"), [(0.002, False), (0.02, True)])
def test_the_share_of_the_noise_is_the_energy_that_it_added(level, dominates):
    time = clock(40, 0.05)
    pulse = gaussian(time, 15, 2, 1)
    found = measured(time, pulse + level * pulse.max() * np.random.default_rng(1).normal(size=len(time)))
    added = 2 * (level * pulse.max()) ** 2 / 0.05 * len(time)
    assert found.noise_share == pytest.approx([added / (added + 1 / (4 * np.sqrt(np.pi) * 2**3))], abs=0.05)
    assert found.is_noise_dominated[0] == dominates


def test_s_waves_carry_23_times_the_energy_of_p_waves_in_a_poisson_solid():
    rock = {"density_kg_m3": 2800, "shear_velocity_m_s": 4000}
    s_waves = radiated_energy_j(1e36, p_velocity_m_s=1e9, **rock)
    assert s_waves == pytest.approx(1e36 / (10 * np.pi * 2800 * 4000.0**5))
    both = radiated_energy_j(1e36, p_velocity_m_s=4000 * np.sqrt(3), **rock)
    assert s_waves / (both - s_waves) == pytest.approx(23.4, abs=0.05)
    with pytest.raises(ParameterError, match=r"^p_velocity_m_s"):
        radiated_energy_j(1e36, p_velocity_m_s=0, **rock)
