import numpy as np
import pytest
from scipy.signal import find_peaks

from stfdb.solver import PRESETS, Scenario, make_prestress, run_scenarios
from tests.solver.line.cases import DYNAMIC_PA, STATIC_PA, positions_km

X_KM = positions_km(4096, 400)
DROP_PA = STATIC_PA - DYNAMIC_PA


def test_the_nucleation_length_is_the_published_one():
    assert Scenario().nucleation_length_m == pytest.approx(1626.9, rel=5e-4)


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("seed", [0, 1, 2**63 - 1])
def test_only_a_patch_of_one_and_a_half_nucleation_lengths_is_overstressed(preset, seed):
    scenario = Scenario.of(preset)
    stress = make_prestress(scenario, seed)
    patch = np.flatnonzero(stress > STATIC_PA)
    assert (np.diff(patch) == 1).all()
    assert len(patch) == pytest.approx(1.5 * scenario.nucleation_length_m / (400e3 / 4096), abs=1)
    np.testing.assert_allclose(stress[patch], DYNAMIC_PA + 1.005 * DROP_PA)
    assert stress.min() >= 0


@pytest.mark.parametrize("seed", range(5))
def test_self_affine_prestress_keeps_to_the_published_bounds(seed):
    excess = (make_prestress(Scenario(), seed) - DYNAMIC_PA) / DROP_PA
    assert abs(X_KM[excess > 1].mean()) <= 30
    assert excess[excess < 1].max() <= 0.9
    assert excess[np.abs(X_KM) < 99].min() > -0.15
    assert excess[np.abs(X_KM) > 100].max() <= 0


def test_the_barrier_is_that_of_the_authors_program(shared):
    expected = np.loadtxt(shared / "reference" / "solver" / "full_size.prestress.txt")
    outside = np.abs(X_KM) > 100
    np.testing.assert_allclose(
        make_prestress(Scenario(), 0)[outside], expected[outside], atol=1e-3 * DYNAMIC_PA
    )


@pytest.mark.parametrize("exponent", [0.8, 1.4])
def test_self_affine_prestress_has_the_power_spectrum_asked_for(exponent):
    scenario = Scenario(spectral_exponent=exponent, dc_m=0.01)  # a patch too small to matter
    faults = np.array([make_prestress(scenario, seed)[1024:3072] for seed in range(30)]) - DYNAMIC_PA
    power = np.mean(np.abs(np.fft.rfft(faults * np.hanning(2048))) ** 2, axis=0)
    modes = np.arange(8, 200)
    assert -np.polyfit(np.log(modes), np.log(power[modes]), 1)[0] == pytest.approx(exponent, abs=0.15)


@pytest.mark.parametrize("seed", range(5))
def test_asperities_of_10_mpa_cover_4_percent_of_a_300_km_fault(seed):
    scenario = Scenario.of("asperities")
    stress = make_prestress(scenario, seed)
    fault = stress[np.abs(X_KM) <= 150]
    assert scenario.dc_m == 0.4
    assert np.mean(fault > DYNAMIC_PA + 9.99e6) == pytest.approx(0.04, abs=0.002)
    assert not stress[np.abs(X_KM) > 150].any()


def test_uniform_prestress_gives_one_pulse_at_many_sizes():
    runs = run_scenarios(Scenario.of("uniform"), range(10))
    for run in runs:
        rate = run.moment_rate_nm_per_m_s
        assert run.flags == ()
        assert len(find_peaks(rate, prominence=0.02 * rate.max())[0]) == 1
    assert np.ptp(np.log10([run.moment_nm_per_m for run in runs])) > 1.5


def test_every_preset_nucleates_on_any_fault():
    for preset in PRESETS:
        for run in run_scenarios(Scenario.of(preset, nodes=1024, domain_km=100, fault_fraction=1), range(3)):
            assert "no_nucleation" not in run.flags
