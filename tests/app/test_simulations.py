"""The Simulations page draws stored runs, and simulates new ones."""

import numpy as np
import pytest

from stfdb.app.pages.simulations import ruptures
from stfdb.solver import Scenario, run_scenario
from tests.app.pages import charts, metrics, traces, visit


def test_an_ensemble_stands_beside_the_observations(db):
    app = visit("simulations")
    assert metrics(app)["Runs"] == "8"
    assert traces(app, "comparison")["Observed"]["y"] == ["scardec", "scardec_optimal"]


@pytest.mark.parametrize(("limit", "seed"), [(ruptures.MAX_NODE_STEPS, 3), (1, 4)])
def test_a_stored_run_is_drawn_and_simulated_again_only_within_the_limit(db, monkeypatch, limit, seed):
    monkeypatch.setattr(ruptures, "MAX_NODE_STEPS", limit)
    drawn = charts(visit("simulations", part="One run", run=f"small:{seed}"))
    stored = db.sql("FROM simulation_profiles WHERE simulation_id = ? ORDER BY x_km", [f"small:{seed}"])
    assert drawn["stored_profiles"]["data"][3]["y"] == pytest.approx(stored["slip_m"].to_numpy())
    assert ("stored_field" in drawn) == (limit > 1)


def test_a_new_rupture_runs_without_a_warehouse_and_names_its_command(folder):
    app = visit("simulations", part="New rupture", preset="uniform", nodes="2048", dc_m="1.6", seed="5")
    run = run_scenario(Scenario.of("uniform", nodes=2048, dc_m=1.6), 5)
    assert metrics(app)["Peak slip"] == f"{run.slip_m.max():.2f} m"
    assert app.code[0].value == "stfdb simulate uniform --seed 5 --dc-m 1.6 --nodes 2048"


def test_an_address_cannot_ask_for_a_larger_rupture_than_the_form_offers(folder):
    app = visit("simulations", part="New rupture", nodes="1048576", dc_m="1e-9")
    assert app.code[0].value == "stfdb simulate self_affine --seed 0"


@pytest.fixture
def planes(plane_db, monkeypatch):
    monkeypatch.setenv("STFDB_WAREHOUSE", str(plane_db.path))
    return plane_db


def test_a_stored_planes_front_spreads_beside_its_stf(planes):
    drawn = charts(visit("simulations", part="One run", run="e:1"))
    run, film = planes.rupture("e:1", keep_slip_rate=False), drawn["stored_front"]
    front, stf = film["data"][0], film["data"][-1]
    rows, columns = (
        np.abs(axis[:, None] - front[name]).argmin(0) for axis, name in ((run.y_km, "y"), (run.x_km, "x"))
    )
    np.testing.assert_allclose(front["z"], run.rupture_time_s[np.ix_(rows, columns)].ravel(), rtol=1e-6)
    np.testing.assert_array_equal(stf["y"], run.moment_rate_nm_s)
    shown = [(front["z"] < frame["data"][0]["zmax"]).sum() for frame in film["frames"]]
    assert shown == sorted(shown)
    assert 0 < shown[0] < shown[-1] == np.isfinite(run.rupture_time_s).sum()
    assert np.nanmax(drawn["stored_slip"]["data"][0]["z"]) == pytest.approx(run.slip_m.max())


def test_a_runs_slip_shows_on_the_source_tab(planes):
    drawn = charts(visit("earthquake", stf="e:1", tab="Source"))
    peak_m = planes.sql("SELECT max(slip_m) FROM simulation_profiles WHERE simulation_id = 'e:1'").item()
    assert np.nanmax(drawn["run_slip"]["data"][0]["z"]) == pytest.approx(peak_m)


def test_an_ensemble_of_planes_shows_its_estimates_over_the_truth(planes):
    app = visit("simulations")
    query = "SELECT stress_drop_bias FROM simulation_estimates WHERE convention = 'spectral' ORDER BY stf_id"
    assert traces(app, "stress_drop_bias")["spectral"]["y"] == pytest.approx(
        planes.sql(query).to_series().to_numpy()
    )
    assert traces(app, "comparison")["Simulated"]["y"] == ["e"]


def test_a_new_plane_runs_without_a_warehouse(folder):
    app = visit("simulations", part="New rupture", preset="self_affine_3d", mean_stress="0.05")
    assert "live_front" in charts(app)
    assert app.code[0].value == "stfdb simulate self_affine_3d --seed 0 --mean-stress 0.05"
