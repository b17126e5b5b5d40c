"""What a run in three dimensions returns, its presets, and what it refuses."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

import numpy as np
import pytest

from stfdb.solver import (
    PLANE_PRESETS,
    CoarseGridWarning,
    Friction,
    Sampling,
    Scenario,
    SolverError,
    make_prestress,
    run_scenario,
    solve_plane,
)
from tests.solver.line.cases import DYNAMIC_PA, MU, STATIC_PA
from tests.solver.plane.cases import TINY_PLANE, hill

SMALL = Scenario.of(**TINY_PLANE)
CALM = np.full((16, 24), DYNAMIC_PA)


def changed(array, place, value):
    array = array.copy()
    array[place] = value
    return array


def test_the_summary_agrees_with_the_maps():
    run = solve_plane(hill(60, 64)[0], 12.8, keep_slip_rate=Sampling(max_times=1000))
    slipped = run.slip_m > 0
    assert (run.flags, run.is_contained) == ((), True)
    assert (run.x_km[0], run.y_km[-1]) == pytest.approx((-6.3, 5.9))
    np.testing.assert_allclose(np.diff(run.time_s), 0.35 * 200 / 3464)
    np.testing.assert_array_equal(np.isfinite(run.rupture_time_s), slipped)
    assert run.moment_nm == pytest.approx(np.trapezoid(run.moment_rate_nm_s, run.time_s), rel=1e-5)
    assert run.moment_nm == pytest.approx(MU * 200**2 * run.slip_components_m[0].sum(), rel=1e-4)
    assert run.rupture_area_km2 == pytest.approx(0.04 * slipped.sum())
    assert run.stress_drop_mpa == pytest.approx(
        -np.average(run.stress_change_mpa, weights=run.slip_m), rel=0.01
    )
    field = run.slip_rate
    np.testing.assert_allclose(
        np.trapezoid(field.components_m_s, field.time_s, axis=0), run.slip_components_m, atol=1e-4
    )
    first_motion = field.time_s[(field.slip_rate_m_s > 0).argmax(axis=0)]
    np.testing.assert_allclose(run.rupture_time_s[slipped], first_motion[slipped])


def test_a_bounded_slip_rate_field_is_an_even_sample_of_the_whole():
    whole = run_scenario(SMALL, 1, keep_slip_rate=Sampling(max_times=1000)).slip_rate
    part = run_scenario(SMALL, 1, keep_slip_rate=Sampling(20, 32)).slip_rate
    stride = round(part.time_s[1] / whole.time_s[1])
    np.testing.assert_array_equal(part.components_m_s, whole.components_m_s[::stride, :, ::3, ::3])
    np.testing.assert_array_equal(part.y_km, whole.y_km[::3])


def test_unbreakable_nodes_hold_whatever_their_stress():
    is_breakable = np.zeros((32, 32), bool)
    is_breakable[6:26, 4:28] = True
    run = solve_plane(np.full((32, 32), STATIC_PA + 1e6), 6.4, is_breakable=is_breakable)
    np.testing.assert_array_equal(run.slip_m > 0, is_breakable)
    assert run.is_contained


def test_runs_that_go_wrong_are_flagged():
    still = solve_plane(CALM, 4)
    assert (still.flags, still.moment_nm, still.duration_s) == (("no_nucleation",), 0, 0)
    assert np.isnan([still.stress_drop_mpa, still.mw]).all()
    assert "no_nucleation" in solve_plane(changed(CALM, (8, 12), STATIC_PA + 1e5), 4).flags
    assert solve_plane(np.maximum(hill(48, 48)[0], 76e6), 9.6).flags == ("left_fault", "still_moving")
    assert solve_plane(hill(64, 64)[0], 12.8, max_time_s=1.5).flags == ("still_moving",)


def test_a_run_is_the_same_alone_and_on_threads():
    def contents(seed):
        run = run_scenario(SMALL, seed)
        return run.moment_rate_nm_s.tobytes() + run.slip_m.tobytes()

    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(contents, range(3)))
    assert together == [contents(seed) for seed in range(3)]
    assert len(set(together)) == 3


@pytest.mark.parametrize("preset", PLANE_PRESETS)
def test_a_scenario_survives_json_and_pickle(preset):
    scenario = Scenario.of(preset, nodes=np.int64(600))
    assert Scenario.of(**json.loads(json.dumps(asdict(scenario)))) == scenario
    assert pickle.loads(pickle.dumps(scenario)) == scenario


def test_a_seed_gives_the_same_fault_on_a_finer_grid_and_in_a_wider_domain():
    usual = make_prestress(Scenario.of("self_affine_3d", nodes=200), 5)
    finer = make_prestress(Scenario.of("self_affine_3d", nodes=600), 5)
    wider = make_prestress(Scenario.of("self_affine_3d", nodes=400, domain_km=192, fault_fraction=0.375), 5)
    np.testing.assert_allclose(finer[1::3, 1::3], usual)
    np.testing.assert_allclose(wider[80:-80, 100:-100], usual)


def test_the_self_affine_field_has_the_mean_and_deviation_asked_for():
    scenario = Scenario.of(
        "self_affine_3d",
        nodes=128,
        aspect_ratio=1,
        fault_aspect_ratio=1,
        fault_fraction=1,
        mean_stress=0.1,
        stress_deviation=0.15,
    )
    level = (make_prestress(scenario, 0) - DYNAMIC_PA) / (STATIC_PA - DYNAMIC_PA)
    assert (level[level < 1].mean(), level[level < 1].std()) == pytest.approx((0.1, 0.15), abs=0.002)


def test_a_circular_run_has_the_moment_of_a_crack_of_its_own_size_and_stress_drop():
    run = run_scenario(Scenario.of("circular_3d", nodes=128, domain_km=25.6), 0)
    radius_m = 1e3 * np.sqrt(run.rupture_area_km2 / np.pi)
    assert run.moment_nm == pytest.approx(16 / 7 * 1e6 * run.stress_drop_mpa * radius_m**3, rel=0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"prestress_pa": CALM[0]}, r"prestress_pa has shape \(24,\)"),
        ({"prestress_pa": np.stack([CALM] * 3)}, r"prestress_pa has shape \(3, 16, 24\)"),
        ({"prestress_pa": CALM[:1]}, "1 by 24 nodes"),
        ({"prestress_pa": [[1.0, 2.0], [3.0]]}, "prestress_pa must be a regular array"),
        ({"prestress_pa": changed(CALM, (3, 7), np.nan)}, "prestress_pa at row 3, column 7 .* is nan"),
        ({"prestress_pa": changed(CALM, (0, 1), -1)}, "prestress_pa at row 0, column 1"),
        ({"prestress_pa": CALM.astype(complex)}, "prestress_pa must hold real numbers"),
        ({"prestress_pa": np.broadcast_to(7e7, (10**6, 10**6))}, "1,000,000 rows .* GB of memory"),
        ({"courant": 0.5}, "courant is 0.5, but the time step is unstable"),
        ({"domain_km": 0}, "domain_km"),
        ({"max_time_s": -1}, "max_time_s"),
        (
            {"friction": Friction(dc_m=np.ones((24, 16)))},
            "dc_m has 24 by 16 values, but the grid has 16 by 24",
        ),
        ({"friction": Friction(dc_m=np.ones(24))}, "dc_m has shape"),
        ({"friction": Friction(dynamic_friction=changed(0 * CALM, (2, 5), 1))}, "at row 2, column 5"),
        ({"is_breakable": np.ones((16, 24))}, "is_breakable must hold True or False"),
        ({"is_breakable": CALM < 0}, "no fault"),
        ({"forced_time_s": np.zeros(24)}, "forced_time_s must hold 16 by 24 times"),
    ],
)
def test_a_bad_problem_is_refused_by_name(arguments, message):
    with pytest.raises(SolverError, match=message):
        solve_plane(**{"prestress_pa": CALM, "domain_km": 4} | arguments)


@pytest.mark.parametrize(
    ("preset", "changes", "message"),
    [
        ("tpv3", {"domain_km": 25}, "Raise domain_km"),
        ("tpv3", {"fault_fraction": 0.5}, "fault_fraction has no effect"),
        ("circular_3d", {"aspect_ratio": 4}, "25.6 km wide, and its domain 12.8 km"),
        ("circular_3d", {"domain_km": 5}, "nucleation patch"),
        ("self_affine_3d", {"nodes": 2**20}, "GB of memory"),
        ("self_affine", {"aspect_ratio": 2}, "aspect_ratio is not a parameter"),
    ],
)
def test_a_bad_scenario_is_refused_by_name(preset, changes, message):
    with pytest.raises(SolverError, match=message):
        run_scenario(Scenario.of(preset, **changes), 0)


def test_a_coarse_grid_is_told_the_size_that_it_needs():
    # The cohesive zone is (9π/32) μ Dc / Δτ = 1,242 m, so five nodes across it are 97 on 24 km.
    with pytest.warns(CoarseGridWarning, match="97 nodes along strike and 65 down dip"):
        solve_plane(CALM, 24)
