"""The three-dimensional solver against other programs, closed forms and a direct convolution."""

import numpy as np
import pytest

from stfdb.solver import Friction, solve, solve_plane
from tests.solver.line.cases import BETA, DYNAMIC_PA, MU, UNBREAKABLE, bumpy_prestress, relative_l2
from tests.solver.plane import cases
from tests.solver.plane.oracle import solve_directly

pytestmark = pytest.mark.filterwarnings("ignore::stfdb.solver.CoarseGridWarning")


@pytest.mark.parametrize(
    ("rows", "columns", "slant_deg", "healing"),
    [(32, 48, 0, True), (30, 40, 45, False), (29, 35, 110, True), (8, 9, 20, False)],
)
def test_any_grid_and_direction_matches_the_direct_convolution(rows, columns, slant_deg, healing):
    prestress = cases.hill(rows, columns, 0.3, slant_deg)
    friction = Friction(dc_m=np.random.default_rng(0).uniform(0.7, 0.9, (rows, columns)), healing=healing)
    run = solve_plane(prestress, 0.3 * columns, friction, max_time_s=4)
    rates, slip = solve_directly(prestress, 0.3 * columns, len(run.time_s), friction)
    direction = slip.sum(axis=(1, 2)) / np.hypot(*slip.sum(axis=(1, 2)))
    assert run.slip_m.max() > 1
    assert relative_l2(run.moment_rate_nm_s, rates @ direction) < 2e-3
    assert relative_l2(run.slip_components_m.ravel(), slip.ravel()) < 1e-3


@pytest.mark.parametrize("case", ["a", "b"])
def test_uguca_is_matched(shared, case):
    moment, slip, stf = cases.uguca_errors(shared / "reference" / "solver_3d", case)
    assert max(moment, slip) < 0.01
    assert stf < 0.04


def test_tpv3_is_matched_at_100_m(shared):
    times, *slips = cases.tpv3_errors(shared / "reference" / "tpv3")
    assert times < 0.005
    assert max(slips) < 0.025


def test_a_circular_crack_nears_its_closed_form_on_finer_grids():
    errors = np.array([cases.circular_crack_errors(cells) for cells in (6, 12, 24)])
    assert (np.diff(errors, axis=0) < 0).all()
    assert errors[-1, 0] < 0.02


def test_the_energy_released_is_that_of_fracture_and_of_the_waves_sent_out():
    run, released, radiated = cases.energy_budget(64)
    assert run.flags == ()
    assert radiated > 0.1 * released
    assert run.fracture_energy_j + radiated == pytest.approx(released, rel=0.01)
    assert run.radiated_energy_j == pytest.approx(radiated, rel=0.05)


def test_fracture_energy_is_half_the_strength_drop_times_dc_where_slip_is_complete():
    run = solve_plane(cases.hill(64, 64), 12.8, Friction(healing=False), max_time_s=4)
    worn = np.minimum(run.slip_m, 0.8)
    assert run.fracture_energy_j == pytest.approx(200**2 * 18.24e6 * np.sum(worn - worn**2 / 1.6), rel=0.01)


def test_stress_down_dip_that_varies_only_along_strike_gives_the_antiplane_rupture():
    stress = bumpy_prestress(512, 50)
    line = solve(stress, 50, courant=0.1)
    plane = solve_plane([np.zeros((8, 512)), np.tile(stress, (8, 1))], 50)
    assert relative_l2(plane.slip_components_m[1, 3], line.slip_m) < 0.01
    assert plane.moment_nm / (8 * 50e3 / 512) == pytest.approx(line.moment_nm_per_m, rel=0.01)


def test_a_whole_plane_that_fails_at_once_slips_at_the_rate_of_a_plane_wave():
    forced_s = np.full((12, 10), 0.1)
    run = solve_plane(np.full((12, 10), DYNAMIC_PA + 1e6), 1, UNBREAKABLE, forced_time_s=forced_s)
    assert np.abs(run.rupture_time_s - 0.1).max() < run.time_s[1]
    assert run.moment_rate_nm_s[-1] == pytest.approx(MU * 1.2e6 * 2 * BETA * 1e6 / MU, rel=1e-4)


@pytest.mark.parametrize("courant", [0.1, 0.35, 0.4])
def test_no_mode_grows_on_a_fault_without_friction(courant):
    prestress = 1e6 * np.random.default_rng(0).normal(size=(2, 16, 16))
    prestress -= prestress.mean(axis=(1, 2), keepdims=True)
    run = solve_plane(prestress, 3.2, cases.FRICTIONLESS, courant=courant, max_time_s=60, keep_slip_rate=True)
    speed = run.slip_rate.slip_rate_m_s.mean(axis=(1, 2))
    assert speed[-10:].max() < speed[10:20].max() < speed[0]
