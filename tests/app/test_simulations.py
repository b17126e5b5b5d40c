"""The Simulations page draws stored runs, and simulates new ones."""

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
