"""Rupture runs in the warehouse."""

import numpy as np
import pytest

import stfdb
from stfdb.solver import Scenario, SolverError, make_prestress, run_scenario
from stfdb.transforms import smooth_simulated, smoothing_delay_s
from tests.samples import TINY_RUN
from tests.warehouse.tools import Log, all_rows, column

TINY = Scenario.of(**TINY_RUN)


def test_a_stored_run_is_the_solvers(sample_db):
    run = run_scenario(TINY, 3)
    where = "WHERE simulation_id = 'small:3' ORDER BY"
    rates = column(sample_db, f"SELECT moment_rate_nm_per_m_s FROM simulation_samples {where} time_s")
    assert rates == run.moment_rate_nm_per_m_s.tolist()
    assert column(sample_db, f"SELECT slip_m FROM simulation_profiles {where} x_km") == run.slip_m.tolist()
    assert column(sample_db, f"SELECT moment_nm_per_m FROM simulations {where} 1") == [run.moment_nm_per_m]


def test_runs_are_decomposed_as_observations_are_and_keep_their_own_clock(sample_db):
    run = run_scenario(TINY, 3)
    direct = stfdb.decompose(smooth_simulated(run.time_s, run.moment_rate_nm_per_m_s)).subevents
    stored = sample_db.sql("""
        SELECT peak_time_s, moment_nm_per_m FROM simulation_subevents
        WHERE simulation_id = 'small:3' AND method = 'gaussian' ORDER BY subevent_index
    """)
    assert len(direct) > 0
    assert stored.rows() == [(pulse.peak_time_s - smoothing_delay_s(), pulse.moment_nm) for pulse in direct]


def test_the_slip_rate_field_is_made_again_from_a_stored_run(sample_db):
    field = sample_db.rupture("small:3").slip_rate
    slip = column(
        sample_db, "SELECT slip_m FROM simulation_profiles WHERE simulation_id = 'small:3' ORDER BY x_km"
    )
    np.testing.assert_allclose(
        np.trapezoid(field.slip_rate_m_s, field.time_s, axis=0), slip, atol=0.01 * max(slip)
    )
    with pytest.raises(stfdb.NotFoundError, match="small:99"):
        sample_db.rupture("small:99")


def test_an_ensemble_grows_to_the_rows_of_one_made_at_once(db, tmp_path):
    db.simulate(ensemble="e", runs=2, seed=3, **TINY_RUN)
    db.simulate(ensemble="e", runs=6, **TINY_RUN)
    at_once = stfdb.Warehouse(tmp_path / "at_once", jobs=1)
    at_once.simulate(ensemble="e", runs=6, **TINY_RUN)
    assert all_rows(db) == all_rows(at_once)


def test_an_ensemble_is_named_by_what_differs_from_its_preset(db):
    assert db.simulate("uniform", dc_m=1.5, **TINY_RUN) == "uniform_dc_1.5_nodes_512_domain_km_50"


def test_one_name_cannot_hold_two_sets_of_parameters(db):
    db.simulate(ensemble="e", **TINY_RUN)
    with pytest.raises(stfdb.WarehouseError, match=r"dc_m is 0\.8"):
        db.simulate(ensemble="e", dc_m=1.0, **TINY_RUN)
    db.remove(ensemble="e")
    assert db.sql("FROM simulation_subevents").is_empty()
    db.simulate(ensemble="e", dc_m=1.0, **TINY_RUN)
    assert column(db, "SELECT dc_m FROM simulations") == [1.0]


def test_a_given_prestress_is_stored_so_that_its_run_can_be_made_again(db):
    db.simulate(ensemble="mine", prestress_pa=make_prestress(TINY, 2), domain_km=50)
    assert db.sql("SELECT preset, moment_nm_per_m FROM simulations").rows() == [
        ("given", db.rupture("mine:0").moment_nm_per_m)
    ]


def test_a_run_that_never_nucleates_is_stored_and_flagged(db):
    db.simulate(prestress_pa=np.full(256, 60e6), domain_km=25)
    query = "SELECT flags, moment_nm_per_m, stress_drop_mpa, n_subevents FROM simulations"
    assert db.sql(query).rows() == [(["no_nucleation"], 0, None, 0)]
    assert db.check() == []


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"dynamic_friction": 0.7}, "dynamic_friction"),
        ({"courant": 3}, "courant"),
        ({"runs": 0}, "runs"),
        ({"seed": -1}, "seed"),
        ({"ensemble": "../x"}, "ensemble"),
        ({"prestress_pa": [np.nan] * 256}, "prestress"),
    ],
)
def test_bad_parameters_are_refused_by_name_before_any_write(db, options, name):
    with pytest.raises((stfdb.WarehouseError, SolverError), match=name):
        db.simulate(**options)
    assert not db.path.exists()


def test_a_coarse_grid_gets_one_warning(tmp_path, recwarn):
    log = Log()
    stfdb.Warehouse(tmp_path, reporter=log).simulate(runs=5, nodes=256)
    assert log.text.count("Warning") == 1
    assert not [warning for warning in recwarn if "CoarseGrid" in warning.category.__name__]
