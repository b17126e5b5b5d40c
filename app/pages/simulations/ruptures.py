"""Run ruptures for the page, within a bound on the work that one request may cause."""

import json
import warnings
from functools import lru_cache
from typing import Any

from stfdb.solver import CoarseGridWarning, Rupture, Sampling, Scenario, run_scenario

from ...runtime.cache import Store, live_job

MAX_NODES = 8192
MAX_NODE_STEPS = 200_000_000  # a few seconds: the longest run on MAX_NODES nodes
_SAMPLING = Sampling(max_times=400, max_nodes=4096)
_RUN = """
    SELECT r.*, parameters_json FROM simulations AS r JOIN ensembles USING (ensemble) WHERE simulation_id = ?
"""

warnings.filterwarnings("ignore", category=CoarseGridWarning)  # the page says it instead


@lru_cache(maxsize=8)
def live(scenario: Scenario, seed: int) -> Rupture:
    """A new run."""
    with live_job():
        return run_scenario(scenario, seed, keep_slip_rate=_SAMPLING)


@lru_cache(maxsize=8)
def stored(store: Store, simulation_id: str) -> tuple[Rupture, Scenario]:
    """A stored run: simulated again for its slip-rate field or, if that is too much work, read without it."""
    row = store.sql(_RUN, simulation_id).row(0, named=True)
    scenario = Scenario(**json.loads(row["parameters_json"]))
    if scenario.nodes * row["n_samples"] <= MAX_NODE_STEPS:
        with live_job():
            return store.db.rupture(simulation_id, _SAMPLING), scenario
    curves: dict[str, Any] = {}
    for view, order in (("simulation_samples", "time_s"), ("simulation_profiles", "x_km")):
        query = (
            f"SELECT * EXCLUDE (simulation_id, ensemble) FROM {view} WHERE simulation_id = ? ORDER BY {order}"
        )
        curves |= {column.name: column.to_numpy() for column in store.db.sql(query, [simulation_id])}
    totals = (
        "moment_nm_per_m",
        "rupture_length_km",
        "duration_s",
        "stress_drop_mpa",
        "is_contained",
        "flags",
    )
    return Rupture(**(curves | {name: row[name] for name in totals}), slip_rate=None), scenario
