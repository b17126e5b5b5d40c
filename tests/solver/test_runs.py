import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

import numpy as np
import pytest

from stfdb.solver import PRESETS, Sampling, Scenario, run_scenario, run_scenarios, solve
from tests.solver.line.cases import DYNAMIC_PA, MU, STATIC_PA, UNBREAKABLE, bumpy_prestress, positions_km

SMALL = Scenario(nodes=512, domain_km=50)


def test_importing_the_solver_loads_neither_numba_nor_scipy():
    code = "import sys, stfdb.solver; print({'numba', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_run_is_the_same_alone_in_a_batch_and_on_threads():
    def contents(runs):
        return [run.moment_rate_nm_per_m_s.tobytes() + run.slip_m.tobytes() for run in runs]

    batch = contents(run_scenarios(SMALL, range(8)))
    with ThreadPoolExecutor(3) as pool:
        assert contents(pool.map(lambda seed: run_scenario(SMALL, seed), range(7, -1, -1))) == batch[::-1]
    assert len(set(batch)) == 8


@pytest.mark.parametrize("preset", PRESETS)
def test_a_scenario_survives_json_and_pickle(preset):
    scenario = Scenario.of(preset, nodes=np.int64(2048), domain_km=200, courant=np.float32(0.25))
    assert Scenario(**json.loads(json.dumps(asdict(scenario)))) == scenario
    assert pickle.loads(pickle.dumps(scenario)) == scenario
    assert json.dumps(scenario.domain_km) == "200.0"


def test_the_summary_agrees_with_the_fields():
    run = run_scenario(SMALL, 0, prestress_pa=bumpy_prestress(512, 50))
    rate, slipped = run.moment_rate_nm_per_m_s, run.slip_m > 0
    assert (run.flags, run.is_contained, run.slip_rate) == ((), True, None)
    np.testing.assert_allclose(run.x_km, positions_km(512, 50))
    np.testing.assert_allclose(run.prestress_mpa, bumpy_prestress(512, 50) / 1e6)
    np.testing.assert_allclose(np.diff(run.time_s), 0.5 * 50e3 / 512 / 3464)
    np.testing.assert_array_equal(np.isfinite(run.rupture_time_s), slipped)
    assert run.moment_nm_per_m == pytest.approx(np.trapezoid(rate, run.time_s), rel=1e-3)
    assert run.rupture_length_km == pytest.approx(slipped.sum() * 50 / 512)
    assert run.stress_drop_mpa == pytest.approx(-np.average(run.stress_change_mpa, weights=run.slip_m))
    assert rate[-51] > 0
    assert not rate[-50:].any()
    assert run.duration_s == run.time_s[-51]


def test_a_fault_below_its_strength_is_flagged_and_has_no_stress_drop():
    run = solve(np.full(128, DYNAMIC_PA), 10)
    assert run.flags == ("no_nucleation",)
    assert (run.moment_nm_per_m, run.duration_s, run.rupture_length_km) == (0, 0, 0)
    assert np.isnan(run.stress_drop_mpa)
    assert np.isnan(run.rupture_time_s).all()


def test_a_patch_below_the_nucleation_length_creeps_without_nucleating():
    run = solve(np.where(np.abs(positions_km(128, 10)) < 0.3, STATIC_PA + 1e5, DYNAMIC_PA), 10)
    assert run.moment_nm_per_m > 0
    assert "no_nucleation" in run.flags


def test_a_rupture_that_nothing_stops_is_flagged_twice():
    prestress = np.where(np.abs(positions_km(256, 20)) < 1.3, STATIC_PA + 1e5, DYNAMIC_PA + 1e7)
    run = solve(prestress, 20)
    assert (run.flags, run.is_contained) == (("left_fault", "still_moving"), False)
    assert run.time_s[-1] == pytest.approx(1.4 * 20e3 / 3464, abs=run.time_s[1])
    assert solve(prestress, 20, fault_fraction=1).flags == ("still_moving",)


def test_a_run_waits_for_a_late_forced_rupture():
    forced_s = np.where(np.abs(positions_km(128, 10)) < 1, 2.0, np.inf)
    run = solve(np.full(128, DYNAMIC_PA + 1e6), 10, UNBREAKABLE, forced_time_s=forced_s, max_crossings=3)
    assert run.flags == ()
    assert np.nanmin(run.rupture_time_s) == pytest.approx(2, abs=run.time_s[1])


def test_the_slip_rate_field_sums_to_the_moment_rate_and_changes_nothing():
    run = run_scenario(SMALL, 1, keep_slip_rate=True)
    np.testing.assert_array_equal(run.moment_rate_nm_per_m_s, run_scenario(SMALL, 1).moment_rate_nm_per_m_s)
    np.testing.assert_array_equal(run.slip_rate.time_s, run.time_s)
    summed = MU * 50e3 / 512 * run.slip_rate.slip_rate_m_s.sum(axis=1, dtype=float)
    np.testing.assert_allclose(summed, run.moment_rate_nm_per_m_s, rtol=1e-5)


@pytest.mark.parametrize("max_times", [2, 33, 100])
def test_a_bounded_slip_rate_field_is_an_even_sample_of_the_whole(max_times):
    whole = run_scenario(SMALL, 1, keep_slip_rate=True).slip_rate
    part = run_scenario(SMALL, 1, keep_slip_rate=Sampling(max_times, 40, (-10, 10))).slip_rate
    rows = np.rint(part.time_s / whole.time_s[1]).astype(int)
    columns = np.searchsorted(whole.x_km, part.x_km)
    assert max_times / 2 < len(rows) <= max_times
    assert 20 < len(columns) <= 40
    assert np.abs(part.x_km).max() <= 10
    np.testing.assert_array_equal(rows, np.arange(0, len(whole.time_s), rows[1]))
    np.testing.assert_array_equal(part.slip_rate_m_s, whole.slip_rate_m_s[np.ix_(rows, columns)])
