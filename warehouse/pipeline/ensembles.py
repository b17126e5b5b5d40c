"""Run the seeds that an ensemble lacks, and commit them as they finish."""

import hashlib
import time
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from stfdb.solver import (
    SOLVER_VERSION,
    CoarseGridWarning,
    Rupture,
    Scenario,
    check_prestress,
    coarse_grid_message,
    run_scenario,
    run_scenarios,
)
from stfdb.solver.checks import check_stresses
from stfdb.transforms.stf import Floats

from .. import schema
from ..errors import WarehouseError
from ..names import check_name
from ..schema.records import floats
from ..store.arrow import from_columns, repeat_ids
from ..store.batches import add_batch, drop_batches
from ..version import __version__
from .writer import Writer

MAX_RUNS = 10_000_000
_MAX_SEED = 2**62
_RUNS_PER_TASK = 4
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
            return cls(default_name(scenario) if name is None else name, scenario, seeds)
        prestress_pa = check_stresses(given)
        # A given prestress fills its domain, so by default only the domain's edge ends the fault.
        scenario = Scenario.of(preset, **{"nodes": len(prestress_pa), "fault_fraction": 1.0} | parameters)
        return cls("given" if name is None else name, scenario, seeds, prestress_pa)

    @property
    def definition(self) -> dict[str, Any]:
        given = self.prestress_pa
        checksum = None if given is None else hashlib.sha256(given.tobytes()).hexdigest()
        return {"scenario": asdict(self.scenario), "prestress_sha256": checksum}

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
    given = floats(writer.read("given_prestress", name), "prestress_pa")
    return [
        Ensemble(
            name, Scenario(**definition["scenario"]), range(low, high + 1), given if len(given) else None
        )
        for low, high in definition["seeds"]
    ]


def simulate(writer: Writer, ensemble: Ensemble) -> int:
    """Add the runs that are not yet stored, and return how many that was."""
    recipe = writer.manifest.add_recipe(ensemble.definition | {"solver_version": SOLVER_VERSION})
    seeds = _prepare(writer, ensemble, recipe)
    if not seeds:
        return 0
    if message := coarse_grid_message(ensemble.scenario):
        writer.reporter.say(f"Warning: {ensemble.name}: {message}")
    tasks = (
        Ensemble(ensemble.name, ensemble.scenario, seeds[i : i + _RUNS_PER_TASK], ensemble.prestress_pa)
        for i in range(0, len(seeds), _RUNS_PER_TASK)
    )
    done, last_commit = 0, time.monotonic()
    finished: list[dict[str, pa.Table]] = []
    with writer.reporter.task(f"Simulating {ensemble.name}") as update, warnings.catch_warnings():
        warnings.simplefilter("ignore", CoarseGridWarning)
        update(done, len(seeds))
        for tables in writer.workers().map(_run, tasks):
            finished.append(tables)
            done += tables["simulations"].num_rows
            update(done, len(seeds))
            n_rows = sum(table.num_rows for result in finished for table in result.values())
            is_due = n_rows > _COMMIT_EVERY_ROWS or time.monotonic() - last_commit > _COMMIT_EVERY_S
            if is_due or done == len(seeds):
                joined = {name: pa.concat_tables(result[name] for result in finished) for name in tables}
                add_batch(writer.draft, ensemble.name, joined, recipe)
                writer.commit(is_quiet=True)
                finished, last_commit = [], time.monotonic()
    return len(seeds)


def _prepare(writer: Writer, ensemble: Ensemble, recipe: str) -> list[int]:
    """Record the ensemble, and return the seeds still to run: also those of an older solver."""
    name = ensemble.name
    held = writer.settings.ensembles.setdefault(name, ensemble.definition | {"seeds": []})
    if difference := ensemble.difference(writer):
        raise WarehouseError(
            f"The ensemble {name} exists with other parameters ({difference}). "
            f"Choose another name with --ensemble, or drop it with `stfdb remove --ensemble {name}`."
        )
    if ensemble.prestress_pa is not None and not writer.manifest.of("given_prestress", name):
        nodes = {"node_index": np.arange(len(ensemble.prestress_pa)), "prestress_pa": ensemble.prestress_pa}
        writer.replace_table(
            "given_prestress", from_columns("given_prestress", nodes | {"ensemble": name}), name
        )
    first, last = ensemble.seeds[0], ensemble.seeds[-1]
    if not any(low <= first and last <= high for low, high in held["seeds"]):
        held["seeds"] = sorted([*held["seeds"], [first, last]])
    wanted = set(ensemble.seeds) | _seeds(writer, name)
    drop_batches(
        writer.draft, {p.batch for p in writer.manifest.of("simulations", name) if p.recipe != recipe}
    )
    return sorted(wanted - _seeds(writer, name))


def _seeds(writer: Writer, name: str) -> set[int]:
    return {row["seed"] for row in writer.read("simulations", name, ["seed"]).to_pylist()}


def _run(ensemble: Ensemble) -> dict[str, pa.Table]:
    """The rows of some runs. This is what a worker does."""
    scenario, seeds = ensemble.scenario, list(ensemble.seeds)
    if ensemble.prestress_pa is None:
        runs = run_scenarios(scenario, seeds)
    else:
        runs = [run_scenario(scenario, seeds[0], prestress_pa=ensemble.prestress_pa)]
    ids = [f"{ensemble.name}:{seed}" for seed in seeds]
    values = {field.name: [getattr(run, field.name) for run in runs] for field in fields(Rupture)}
    per_run = {
        "simulation_id": ids,
        "ensemble": ensemble.name,
        "preset": scenario.preset if ensemble.prestress_pa is None else "given",
        "seed": seeds,
        "dc_m": scenario.dc_m,
        "n_samples": [len(run.time_s) for run in runs],
        "flags": [list(run.flags) for run in runs],
        "code_version": __version__,
    }
    tables = {"simulations": from_columns("simulations", values | per_run)}
    for table in ("simulation_samples", "simulation_profiles"):
        names = schema.tables()[table].columns[2:]
        owners = {
            "simulation_id": repeat_ids(ids, [len(a) for a in values[names[0]]]),
            "ensemble": ensemble.name,
        }
        tables[table] = from_columns(table, {name: np.concatenate(values[name]) for name in names} | owners)
    return tables
