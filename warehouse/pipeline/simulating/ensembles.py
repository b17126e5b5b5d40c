"""Run the seeds that an ensemble lacks, and commit them as they finish."""

import hashlib
import time
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from stfdb.solver import (
    SOLVER_VERSION,
    CoarseGridWarning,
    PlaneScenario,
    Scenario,
    check_prestress,
    coarse_grid_message,
    make_prestress,
    run_scenario,
    scenario_for,
)
from stfdb.solver.checks import check_plane_grid
from stfdb.transforms.stf import Floats

from ...errors import WarehouseError
from ...names import SYNTHETIC, check_name
from ...schema.records import floats
from ...store.arrow import from_columns
from ...store.batches import add_batch, drop_batches, id_column
from ..ingesting.loader import PUBLIC_CATALOGS
from ..writer import Writer
from .run_rows import Batches, joined, rows_of

MAX_RUNS = 10_000_000
_MAX_SEED = 2**62
_LINES_PER_TASK = 4  # a run in three dimensions is a task of its own
_MEMBERS = ("simulations", "stfs")
# An interrupt loses at most this much work, and no more than this is held in memory.
_COMMIT_EVERY_S = 10.0
_COMMIT_EVERY_ROWS = 600_000


@dataclass(frozen=True, eq=False)
class Ensemble:
    """Runs that differ only in their seed."""

    name: str
    scenario: Scenario
    seeds: Sequence[int]
    prestress_pa: Floats | None = None

    def __post_init__(self) -> None:
        check_name("ensemble", self.name)
        if not 1 <= len(self.seeds) <= MAX_RUNS:
            raise WarehouseError(f"runs must be from 1 to {MAX_RUNS:,}.")
        if self.seeds[0] < 0 or self.seeds[-1] > _MAX_SEED:
            raise WarehouseError(f"seed must be from 0 to {_MAX_SEED:.1e}.")
        if self.prestress_pa is not None:
            check_prestress(self.scenario, self.prestress_pa)
            if len(self.seeds) > 1:
                raise WarehouseError("A given prestress gives the same rupture every time: ask for one run.")

    @classmethod
    def of(
        cls, name: str | None, preset: str, seeds: range, given: ArrayLike | None, parameters: dict[str, Any]
    ) -> "Ensemble":
        """An ensemble from a user's arguments. Without a name it takes one from its parameters."""
        if given is None:
            scenario = Scenario.of(preset, **parameters)
            if isinstance(scenario, PlaneScenario):
                make_prestress(
                    scenario, 0
                )  # which refuses a fault that does not fit its domain or the memory
            return cls(default_name(scenario) if name is None else name, scenario, seeds)
        scenario = scenario_for(given, preset, **parameters)
        return cls("given" if name is None else name, scenario, seeds, np.array(given, np.float64, order="C"))

    @property
    def is_plane(self) -> bool:
        return isinstance(self.scenario, PlaneScenario)

    @property
    def definition(self) -> dict[str, Any]:
        given = self.prestress_pa
        checksum = None if given is None else hashlib.sha256(given.tobytes()).hexdigest()
        definition = {"scenario": asdict(self.scenario), "prestress_sha256": checksum}
        return definition | {"has_catalog": True} if self.is_plane else definition

    def difference(self, writer: Writer) -> str | None:
        """How a stored ensemble of this name differs, if there is one and it does."""
        held, asked = writer.settings.ensembles.get(self.name), self.definition
        if held is None or held == held | asked:
            return None
        changes = [
            f"{k} is {value}" for k, value in held["scenario"].items() if asked["scenario"].get(k) != value
        ]
        return ", ".join(changes) or "another prestress"


def default_name(scenario: Scenario) -> str:
    """The preset's name, then each parameter that differs from the preset's, as in `self_affine_dc_0.4`."""
    usual = asdict(Scenario.of(scenario.preset))
    changed = {name: value for name, value in asdict(scenario).items() if value != usual[name]}
    words = (f"{name.removesuffix('_m')}_{value:g}" for name, value in changed.items())
    return "_".join([scenario.preset, *words])


def standard_ensembles(choice: str) -> list[Ensemble]:
    """The ensembles of `stfdb build --ensembles`."""
    sizes = {
        "none": {},
        "default": {("self_affine", 0.8): 600, ("asperities", 0.4): 40, ("uniform", 0.8): 20},
    }
    sizes["paper"] = sizes["default"] | {("self_affine", 0.4): 600, ("self_affine", 1.2): 600}
    if choice not in sizes:
        raise WarehouseError(f"ensembles must be one of {', '.join(sizes)}, not {choice!r}.")
    scenarios = {Scenario.of(preset, dc_m=dc_m): runs for (preset, dc_m), runs in sizes[choice].items()}
    return [Ensemble(default_name(scenario), scenario, range(runs)) for scenario, runs in scenarios.items()]


def stored_ensembles(writer: Writer, name: str) -> list[Ensemble]:
    """Each range of seeds that was ever asked of an ensemble."""
    definition = writer.settings.ensembles[name]
    scenario = Scenario.of(**definition["scenario"])
    stresses = floats(writer.read("given_prestress", name), "prestress_pa")
    given = stresses.reshape(scenario.shape) if len(stresses) else None
    return [Ensemble(name, scenario, range(low, high + 1), given) for low, high in definition["seeds"]]


def simulate(writer: Writer, ensemble: Ensemble) -> int:
    """Add the runs that are not yet stored, and return how many that was."""
    name, scenario = ensemble.name, ensemble.scenario
    recipe = writer.manifest.add_recipe(ensemble.definition | {"solver_version": SOLVER_VERSION})
    seeds = _prepare(writer, ensemble, recipe)
    if not seeds:
        return 0
    if message := coarse_grid_message(scenario):
        writer.reporter.say(f"Warning: {name}: {message}")
    if isinstance(scenario, PlaneScenario):
        check_plane_grid(*scenario.shape, at_once=min(len(seeds), writer.workers().local_threads))
    size = 1 if ensemble.is_plane else _LINES_PER_TASK
    tasks = (replace(ensemble, seeds=seeds[i : i + size]) for i in range(0, len(seeds), size))
    # A repair may have dropped a run's STF and left its other rows, or the reverse.
    held = {table: set(writer.read(table, name, [id_column(table)])[0].to_pylist()) for table in _MEMBERS}
    done, n_rows, last_commit = 0, 0, time.monotonic()
    finished: dict[str, list[dict[str, pa.Table]]] = defaultdict(list)
    with writer.reporter.task(f"Simulating {name}") as update, warnings.catch_warnings():
        warnings.simplefilter("ignore", CoarseGridWarning)
        update(done, len(seeds))
        for batches in chain.from_iterable(writer.workers().map(_run, tasks)):
            for members, tables in batches.items():
                if tables[members][0][0].as_py() not in held[members]:
                    finished[members].append(tables)
                    n_rows += sum(table.num_rows for table in tables.values())
            done += 1
            update(done, len(seeds))
            is_due = n_rows > _COMMIT_EVERY_ROWS or time.monotonic() - last_commit > _COMMIT_EVERY_S
            if is_due or done == len(seeds):
                while finished:
                    add_batch(writer.draft, name, joined(finished.popitem()[1]), recipe)
                writer.commit(is_quiet=True)
                n_rows, last_commit = 0, time.monotonic()
    return len(seeds)


def _prepare(writer: Writer, ensemble: Ensemble, recipe: str) -> list[int]:
    """Record the ensemble, and return the seeds still to run: also those of an older solver."""
    name = ensemble.name
    is_taken = name in (SYNTHETIC, "user", *PUBLIC_CATALOGS) or writer.manifest.of("stfs", name)
    if ensemble.is_plane and is_taken and not writer.settings.is_simulated(name):
        raise WarehouseError(
            f"An ensemble in three dimensions gives its name to a catalog, and the catalog {name} is taken. "
            "Choose another name with --ensemble."
        )
    held = writer.settings.ensembles.setdefault(name, ensemble.definition | {"seeds": []})
    if difference := ensemble.difference(writer):
        raise WarehouseError(
            f"The ensemble {name} exists with other parameters ({difference}). "
            f"Choose another name with --ensemble, or drop it with `stfdb remove --ensemble {name}`."
        )
    if ensemble.prestress_pa is not None and not writer.manifest.of("given_prestress", name):
        stresses = ensemble.prestress_pa.ravel()
        nodes = {"ensemble": name, "node_index": np.arange(stresses.size), "prestress_pa": stresses}
        writer.replace_table("given_prestress", from_columns("given_prestress", nodes), name)
    first, last = ensemble.seeds[0], ensemble.seeds[-1]
    if not any(low <= first and last <= high for low, high in held["seeds"]):
        held["seeds"] = sorted([*held["seeds"], [first, last]])
    wanted = set(ensemble.seeds) | _stored_seeds(writer, name)
    tables = _MEMBERS if ensemble.is_plane else ("simulations",)
    parts = (part for table in tables for part in writer.manifest.of(table, name))
    drop_batches(writer.draft, {part.batch for part in parts if part.recipe != recipe})
    return sorted(wanted - _stored_seeds(writer, name))


def _stored_seeds(writer: Writer, name: str) -> set[int]:
    """The seeds of the runs that are stored whole, with their STF if they have one."""
    runs, stf_ids = writer.read("simulations", name, ["seed", "stf_id"]).to_pylist(), writer.stf_ids(name)
    return {run["seed"] for run in runs if run["stf_id"] is None or run["stf_id"] in stf_ids}


def _run(ensemble: Ensemble) -> list[Batches]:
    """The rows of some runs. This is what a worker does."""
    name, scenario, given = ensemble.name, ensemble.scenario, ensemble.prestress_pa
    preset = scenario.preset if given is None else "given"
    return [
        rows_of(run_scenario(scenario, seed, prestress_pa=given), name, seed, scenario, preset)
        for seed in ensemble.seeds
    ]
