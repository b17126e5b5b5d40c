"""Read or run ruptures for the page, within a bound on the work that one request may cause."""

import json
import warnings
from functools import lru_cache
from typing import Any, cast

from stfdb.solver import (
    CoarseGridWarning,
    PlaneRupture,
    PlaneScenario,
    Rupture,
    Sampling,
    Scenario,
    run_scenario,
)

from ...runtime.cache import Snapshot, live_job
from .plane_charts import Maps

MAX_NODES = 8192
MAX_NODE_STEPS = 200_000_000  # a few seconds: the longest run on MAX_NODES nodes
_SAMPLING = Sampling(max_times=400, max_nodes=4096)
_RUN = """
    SELECT r.*, parameters_json FROM simulations AS r JOIN ensembles USING (ensemble) WHERE simulation_id = ?
"""
_TOTALS = ("moment_nm_per_m", "rupture_length_km", "duration_s", "stress_drop_mpa", "is_contained", "flags")

warnings.filterwarnings("ignore", category=CoarseGridWarning)  # the page says it instead


@lru_cache(maxsize=8)
def live(scenario: Scenario, seed: int) -> Rupture | PlaneRupture:
    """A new run."""
    with live_job():
        return run_scenario(
            scenario, seed, keep_slip_rate=not isinstance(scenario, PlaneScenario) and _SAMPLING
        )


def scenario_of(held: Snapshot, simulation_id: str) -> Scenario:
    """The parameters of a stored run."""
    return Scenario.of(**json.loads(held.sql(_RUN, simulation_id)["parameters_json"][0]))


@lru_cache(maxsize=8)
def stored_line(held: Snapshot, simulation_id: str) -> Rupture:
    """A 2-D run: simulated again for its slip-rate field or, if that is too much work, read without it."""
    row = held.sql(_RUN, simulation_id).row(0, named=True)
    if scenario_of(held, simulation_id).nodes * row["n_samples"] <= MAX_NODE_STEPS:
        with live_job():
            return cast(Rupture, held.db.rupture(simulation_id, _SAMPLING))
    curves: dict[str, Any] = {}
    for view, order in (("simulation_samples", "time_s"), ("simulation_profiles", "x_km")):
        rows = held.db.sql(f"FROM {view} WHERE simulation_id = ? ORDER BY {order}", [simulation_id])
        curves |= {c.name: c.to_numpy() for c in rows.drop("simulation_id", "ensemble", "y_km", strict=False)}
    return Rupture(**(curves | {name: row[name] for name in _TOTALS}), slip_rate=None)


@lru_cache(maxsize=8)
def stored_maps(held: Snapshot, simulation_id: str) -> Maps | None:
    """A 3-D run's maps, or None if nothing slipped."""
    scenario = scenario_of(held, simulation_id)
    cells = held.db.sql("FROM simulation_profiles WHERE simulation_id = ?", [simulation_id])
    return Maps.of_cells(cells, scenario.domain_km / scenario.nodes) if len(cells) else None
