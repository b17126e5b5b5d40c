from itertools import pairwise

import numpy as np
import pytest

from stfdb.solver import Friction, Scenario, make_prestress, solve
from stfdb.solver.checks import MAX_COURANT
from tests.solver.line import cases
from tests.solver.line.cases import bumpy_prestress, relative_l2
from tests.solver.line.oracle import solve_directly


def falls(errors):
    return all(fine < coarse for coarse, fine in pairwise(errors))


def assert_matches_direct(run, direct):
    assert relative_l2(run.moment_rate_nm_per_m_s, direct.moment_rate_nm_per_m_s) < 5e-4
    assert relative_l2(run.slip_m, direct.slip_m) < 5e-4
    assert relative_l2(run.stress_change_mpa, direct.stress_change_mpa) < 5e-4
    np.testing.assert_allclose(run.rupture_time_s, direct.rupture_time_s, atol=1.01 * run.time_s[1])


@pytest.mark.parametrize("case", cases.REFERENCE_CASES)
def test_the_authors_program_is_matched(shared, case):
    stf, moment, slip = cases.reference_errors(shared / "reference" / "solver", case)
    assert stf < 0.005
    assert moment < 0.002
    assert slip < 0.005


@pytest.mark.parametrize("nodes", [64, 128, 333, 500, 512])
def test_any_grid_matches_the_direct_convolution(nodes):
    prestress = bumpy_prestress(nodes, nodes / 10)
    run = solve(prestress, nodes / 10)
    assert_matches_direct(run, solve_directly(prestress, nodes / 10, len(run.time_s)))


def test_healing_cuts_the_slip_as_it_does_in_the_direct_convolution():
    prestress = make_prestress(Scenario(nodes=512, domain_km=50), 6)
    moments = {}
    for healing in (True, False):
        friction = Friction(healing=healing)
        run = solve(prestress, 50, friction)
        assert_matches_direct(run, solve_directly(prestress, 50, len(run.time_s), friction))
        moments[healing] = run.moment_nm_per_m
    assert moments[True] < 0.95 * moments[False]


@pytest.mark.parametrize("courant", [0.2, MAX_COURANT])
def test_friction_by_node_in_another_rock_matches_the_direct_convolution(courant):
    x = cases.positions_km(256, 20)
    friction = Friction(120 + x, 0.67 + 0.005 * np.sin(x), 0.52 + 0.01 * np.cos(x), 0.6 + 0.01 * x)
    prestress = bumpy_prestress(256, 20)
    run = solve(prestress, 20, friction, shear_velocity_m_s=3000, density_kg_m3=2900, courant=courant)
    direct = solve_directly(prestress, 20, len(run.time_s), friction, beta=3000, rho=2900, courant=courant)
    assert run.flags == ()
    assert_matches_direct(run, direct)


@pytest.mark.parametrize("speed", [0.5, 0.9])
def test_kostrovs_crack_is_matched_ever_better_on_finer_grids(speed):
    errors = [cases.kostrov_error(nodes, speed) for nodes in (256, 512, 1024, 2048)]
    assert max(errors) < 0.01
    assert falls(errors)


def test_a_slow_crack_approaches_the_static_ellipse():
    shape, overshoot = zip(*(cases.static_crack_errors(nodes) for nodes in (512, 1024, 2048)), strict=True)
    assert falls(shape)
    assert falls(overshoot)
    assert shape[-1] < 0.02
    assert 0 < overshoot[-1] < 0.03


def test_the_energy_released_is_that_of_fracture_and_radiation():
    budgets = [cases.energy_budget(nodes) for nodes in (256, 512, 1024)]
    gaps = [abs((fracture + radiated) / released - 1) for released, fracture, radiated in budgets]
    assert falls(gaps)
    assert gaps[1] < 0.01


def test_the_largest_time_step_allowed_keeps_a_freely_slipping_fault_stable():
    # Weakened everywhere, the fault settles at the rate 2β Δτ/μ of its mean stress drop.
    prestress = cases.DYNAMIC_PA + 5e6 + np.random.default_rng(0).uniform(-1e6, 1e6, 128)
    run = solve(
        prestress, 10, cases.UNBREAKABLE, forced_time_s=np.zeros(128), courant=MAX_COURANT, max_crossings=20
    )
    np.testing.assert_allclose(run.stress_change_mpa, (cases.DYNAMIC_PA - prestress) / 1e6, atol=1e-4)
    expected = 2 * cases.BETA * (prestress.mean() - cases.DYNAMIC_PA) * 10e3
    np.testing.assert_allclose(run.moment_rate_nm_per_m_s, expected, rtol=1e-4)
