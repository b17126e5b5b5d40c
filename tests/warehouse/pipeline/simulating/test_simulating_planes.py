"""Runs in three dimensions in the warehouse."""

import shutil

import numpy as np
import pytest
from scipy.stats import binom

import stfdb
from stfdb.ingest.errors import ReadError
from stfdb.ingest.prestress import read_prestress
from stfdb.pipeline.simulating import ensembles
from stfdb.solver import Scenario, SolverError, run_scenario
from tests.samples import table_text
from tests.solver.plane.cases import TINY_PLANE, hill
from tests.warehouse.tools import all_rows, column

MU = 2670 * 3464.0**2


@pytest.fixture
def copy(plane_db, tmp_path):
    return stfdb.open(shutil.copytree(plane_db.path, tmp_path / "copy"))


def rows_but_files(db):
    return {table: rows for table, rows in all_rows(db).items() if table != "files"}


def test_a_runs_stf_is_stored_unsmoothed_and_gets_all_that_an_observed_one_does(plane_db):
    run, stf = run_scenario(Scenario.of(**TINY_PLANE), 2), plane_db.stf("e:2")
    np.testing.assert_array_equal(stf.moment_rate_nm_s, run.moment_rate_nm_s)
    assert column(
        plane_db, "SELECT moment_nm FROM subevents WHERE stf_id = 'e:2' ORDER BY subevent_index"
    ) == [pulse.moment_nm for pulse in stfdb.decompose(stf).subevents]
    summary = (
        "SELECT n_dimensions, moment_nm, stress_drop_mpa, rupture_area_km2, moment_nm_per_m FROM simulations"
    )
    assert plane_db.sql(f"{summary} WHERE stf_id = 'e:2'").rows() == [
        (3, run.moment_nm, run.stress_drop_mpa, run.rupture_area_km2, None)
    ]
    assert plane_db.check() == []


def test_the_stored_slip_adds_up_to_the_moment(plane_db):
    slip = column(plane_db, "SELECT slip_m FROM simulation_profiles WHERE simulation_id = 'e:1'")
    assert MU * (23e3 / 96) ** 2 * sum(slip) == pytest.approx(plane_db.stf("e:1").moment_nm, rel=0.01)


def test_runs_are_no_earthquakes(plane_db, _small_db):
    for view in ("events", "published_results"):
        assert plane_db.sql(f"FROM {view} ORDER BY ALL").equals(_small_db.sql(f"FROM {view} ORDER BY ALL"))
    assert column(
        plane_db, "SELECT DISTINCT population_kind FROM scaling_comparison WHERE population = 'e'"
    ) == ["simulated"]
    observed = column(plane_db, "SELECT preferred_stf_id FROM events")[0]
    assert not any(stf_id.startswith("e:") for stf_id in plane_db.similar(observed)["stf_id"])
    assert set(plane_db.similar("e:0")["stf_id"]) == {"e:1", "e:2"}


def test_estimates_stand_beside_the_truth_for_every_convention(plane_db):
    run = run_scenario(Scenario.of(**TINY_PLANE), 0)
    rows = plane_db.sql("FROM simulation_estimates WHERE simulation_id = 'e:0'").to_dicts()
    assert {row["convention"] for row in rows} == set(column(plane_db, "SELECT convention FROM conventions"))
    integral = np.sum(np.diff(run.moment_rate_nm_s) ** 2) / run.time_s[1]
    point_source_j = (1 / 15 / 3**2.5 + 1 / 10) / (np.pi * 2670 * 3464.0**5) * integral
    for row in rows:
        velocity = 3464 if row["convention"] in ("brune", "spectral") else 3900
        crack_mpa = 7 / 16 * run.moment_nm * (row["corner_hz"] / (0.32 * velocity)) ** 3 / 1e6
        assert row["stress_drop_bias"] == pytest.approx(crack_mpa / run.stress_drop_mpa, rel=1e-3)
        assert row["energy_bias"] == pytest.approx(point_source_j / run.radiated_energy_j, rel=0.02)


def test_the_bias_of_an_ensemble_has_a_medians_interval_and_a_constant_guess_beside_it(copy):
    copy.simulate(ensemble="e", runs=12, **TINY_PLANE)
    runs = copy.sql("FROM simulation_estimates WHERE convention = 'brune' AND flags = [] AND caveat IS NULL")
    (row,) = copy.sql("FROM simulation_bias WHERE convention = 'brune'").to_dicts()
    ranked = np.sort(runs["stress_drop_bias"])
    low, high = (np.searchsorted(ranked, row[f"median_bias_{end}"]) for end in ("low", "high"))
    assert 0.95 <= binom.cdf(high, len(runs), 0.5) - binom.cdf(low, len(runs), 0.5) < 0.995
    assert (row["n_runs"], row["median_bias"]) == pytest.approx((len(runs), np.median(ranked)))
    scatters = [
        10 ** np.log10(values).std(ddof=1) for values in (ranked, runs["true_stress_drop_mpa"].to_numpy())
    ]
    assert [row["bias_scatter_factor"], row["true_scatter_factor"]] == pytest.approx(scatters)


def test_an_interrupted_ensemble_goes_on_from_its_stored_runs(plane_db, small_db, monkeypatch):
    seeds, run = [], ensembles.run_scenario

    def run_but_once(scenario, seed, **options):
        seeds.append(seed)
        if seed == 2 and seeds.count(2) == 1:
            raise KeyboardInterrupt
        return run(scenario, seed, **options)

    monkeypatch.setattr(ensembles, "run_scenario", run_but_once)
    monkeypatch.setattr(ensembles, "_COMMIT_EVERY_S", 0)
    with pytest.raises(KeyboardInterrupt):
        small_db.simulate(ensemble="e", runs=3, **TINY_PLANE)
    small_db.simulate(ensemble="e", runs=3, **TINY_PLANE)
    assert sorted(seeds) == [0, 1, 2, 2]
    assert rows_but_files(small_db) == rows_but_files(plane_db)


def test_a_cluster_gives_the_same_rows(plane_db, small_db):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, processes=False, **options) as cluster:
        stfdb.Warehouse(small_db.path, scheduler=cluster.scheduler_address).simulate(
            ensemble="e", runs=3, **TINY_PLANE
        )
    assert rows_but_files(small_db) == rows_but_files(plane_db)


@pytest.mark.parametrize("folder", ["stf_samples/catalog=e", "simulation_profiles/ensemble=e"])
def test_a_build_makes_damaged_runs_again(plane_db, copy, folder):
    next((copy.path / "tables" / folder).glob("*.parquet")).write_bytes(b"damaged")
    copy.build(offline=True, ensembles="none")
    assert rows_but_files(copy) == rows_but_files(plane_db)


def test_an_ensemble_and_its_catalog_go_together(copy, tmp_path):
    (tmp_path / "mine.csv").write_text(table_text((5, 1, 1e18)))
    with pytest.raises(stfdb.WarehouseError, match="catalog e is kept for that ensemble"):
        copy.ingest(tmp_path / "mine.csv", catalog="e")
    with pytest.raises(stfdb.WarehouseError, match="remove --ensemble e"):
        copy.remove(catalog="e")
    for taken in ("scardec", "usgs", "synthetic", "user"):
        with pytest.raises(stfdb.WarehouseError, match=f"the catalog {taken} is taken"):
            copy.simulate(ensemble=taken, **TINY_PLANE)
    copy.remove(ensemble="e")
    assert copy.sql("FROM stfs WHERE catalog = 'e'").is_empty()
    assert copy.check() == []


def test_a_given_plane_is_stored_so_that_its_run_can_be_made_again(db):
    prestress = np.asfortranarray(hill(56, 64)[0])
    db.simulate(ensemble="mine", prestress_pa=prestress, domain_km=12.8)
    again = db.rupture("mine:0")
    np.testing.assert_allclose(1e6 * again.prestress_mpa, prestress, rtol=1e-4)
    assert db.sql("SELECT preset, moment_nm FROM simulations").rows() == [("given", again.moment_nm)]


def test_runs_that_go_wrong_are_stored_and_flagged(db):
    db.simulate(ensemble="calm", prestress_pa=np.full((16, 16), 60e6), domain_km=3)
    db.simulate(ensemble="wild", prestress_pa=np.maximum(hill(48, 48)[0], 76e6), domain_km=9.6)
    assert db.sql("SELECT ensemble, flags, stf_id, mw IS NULL FROM simulations ORDER BY 1").rows() == [
        ("calm", ["no_nucleation"], None, True),
        ("wild", ["left_fault", "still_moving"], "wild:0", False),
    ]
    assert db.stf("wild:0").flags == ("left_fault", "still_moving")
    assert db.check() == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"preset": "tpv3", "courant": 0.5}, "courant"),
        ({"preset": "tpv3", "nodes": 10**6}, "GB of memory"),
        ({"preset": "tpv3", "domain_km": 20}, "domain_km"),
        ({"preset": "tpv3", "prestress_pa": np.ones(64), "domain_km": 9}, "needs rows and columns"),
        ({"prestress_pa": np.ones((16, 16))}, "needs domain_km"),
        ({"prestress_pa": np.ones((2, 16, 16)), "domain_km": 3}, "shape"),
        ({"prestress_pa": np.ones((16, 16)), "domain_km": 3, "nodes": 32}, "nodes"),
        ({"prestress_pa": np.ones((16, 16)), "domain_km": 3, "fault_fraction": 0.5}, "fault_fraction"),
    ],
)
def test_a_bad_run_is_refused_by_name_before_any_write(db, options, message):
    with pytest.raises(SolverError, match=message):
        db.simulate(**options)
    assert not db.path.exists()


@pytest.mark.parametrize("kind", ["<f4", ">f8", "<i4"])
def test_a_prestress_array_is_read_whatever_its_type_and_order(tmp_path, kind):
    stresses = 7e7 + 8 * np.arange(12).reshape(3, 4)
    np.save(tmp_path / "tau.npy", np.asfortranarray(stresses.astype(kind)))
    np.testing.assert_array_equal(read_prestress(tmp_path / "tau.npy"), stresses)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.ones((2, 8, 8)), r"shape \(2, 8, 8\)"),
        (np.ones((0, 8)), "shape"),
        (np.array([[7e7, 7e7], [np.inf, 7e7]]), "row 1, column 0 .* is inf"),
        (np.full((8, 8), 70.0), "MPa"),
        (np.ones((8, 8), complex), "real numbers"),
        (np.array([{}, {}]), "not a whole NumPy array of numbers"),
    ],
)
def test_a_bad_prestress_array_is_refused_with_its_file_and_cause(tmp_path, array, message):
    np.save(tmp_path / "tau.npy", array)
    with pytest.raises(ReadError, match=f"tau.npy.*{message}"):
        read_prestress(tmp_path / "tau.npy")
