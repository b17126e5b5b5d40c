"""Rupture runs as rows of the stored tables."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from stfdb.ingest.records import StfRecord
from stfdb.solver import PlaneRupture, Rupture, Scenario
from stfdb.transforms.errors import InvalidStfError

from ... import schema
from ...schema.records import Entry, to_tables
from ...store.arrow import fields_of, from_columns, from_rows
from ...version import __version__

# The tables of each kind of batch, under the name of the table that lists its members.
Batches: TypeAlias = dict[str, dict[str, pa.Table]]


def rows_of(
    run: Rupture | PlaneRupture, ensemble: str, seed: int, scenario: Scenario, preset: str
) -> Batches:
    """The rows of one run. One in three dimensions is an STF too, in the catalog named after its ensemble."""
    owner = {"simulation_id": f"{ensemble}:{seed}", "ensemble": ensemble}
    summary = dict.fromkeys(schema.tables()["simulations"].columns) | fields_of(run) | owner
    summary |= {
        "preset": preset,
        "seed": seed,
        "dc_m": scenario.dc_m,
        "n_samples": len(run.time_s),
        "flags": list(run.flags),
        "code_version": __version__,
    }
    if isinstance(run, Rupture):
        columns = fields_of(run) | owner | {"y_km": None}
        tables = {name: from_columns(name, columns) for name in ("simulation_samples", "simulation_profiles")}
        return {"simulations": {"simulations": from_rows("simulations", [summary])} | tables}

    batches = {}
    with suppress(InvalidStfError):  # a run that never moved has no STF
        stf = StfRecord(run.time_s, run.moment_rate_nm_s, catalog=ensemble, name=str(seed), flags=run.flags)
        batches["stfs"], summary["stf_id"] = _stf_tables(stf, scenario), stf.stf_id
    is_broken = np.isfinite(run.rupture_time_s)
    summary["rupture_length_km"] = is_broken.any(axis=0).sum() * scenario.domain_km / scenario.nodes
    summary["true_radiated_energy_j"] = run.radiated_energy_j
    rows, columns_along = np.nonzero(is_broken)
    cells: dict[str, Any] = {"x_km": run.x_km[columns_along], "y_km": run.y_km[rows]}
    for name in ("prestress_mpa", "slip_m", "stress_change_mpa", "rupture_time_s"):
        cells[name] = getattr(run, name)[is_broken].astype(
            np.float32
        )  # the solver's precision, in half the room
    batches["simulations"] = {
        "simulations": from_rows("simulations", [summary]),
        "simulation_profiles": from_columns("simulation_profiles", cells | owner),
    }
    return batches


def joined(pieces: Sequence[dict[str, pa.Table]]) -> dict[str, pa.Table]:
    """The tables of one batch, from those of its members."""
    return {name: pa.concat_tables(piece[name] for piece in pieces).combine_chunks() for name in pieces[0]}


def _stf_tables(stf: StfRecord, scenario: Scenario) -> dict[str, pa.Table]:
    """A run has no depth, so its own medium stands in for PREM wherever a stress drop needs a velocity."""
    tables, name = to_tables([Entry(stf, stf.origin)]), "prem_shear_velocity_m_s"
    stfs = tables["stfs"]
    velocity = pa.array([scenario.shear_velocity_m_s])
    return tables | {"stfs": stfs.set_column(stfs.schema.get_field_index(name), stfs.field(name), velocity)}
