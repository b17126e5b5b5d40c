"""The command that runs ruptures."""

import re
from pathlib import Path
from typing import Annotated

import typer

from ..errors import WarehouseError
from . import options as o
from .terminal import say

commands = typer.Typer()
Number = float | None


@commands.command(
    epilog=o.example(
        "simulate self_affine --runs 100 --dc-m 0.6", "simulate --prestress tau.txt --domain-km 100"
    )
)
def simulate(
    preset: Annotated[str, typer.Argument(help="self_affine, asperities or uniform.")] = "self_affine",
    ensemble: Annotated[
        str | None, typer.Option(metavar="NAME", help="Else named after the preset and what is changed.")
    ] = None,
    runs: Annotated[int, typer.Option(metavar="N", help="Number of runs.")] = 1,
    seed: Annotated[int, typer.Option(metavar="S", help="The runs take the seeds S, S + 1, ...")] = 0,
    prestress: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Initial shear stress in Pa, one node a line, nucleation included."
        ),
    ] = None,
    domain_km: Annotated[Number, typer.Option(help="Length of the periodic domain.")] = None,
    nodes: Annotated[int | None, typer.Option(help="Number of nodes.")] = None,
    dc_m: Annotated[Number, typer.Option(help="Slip-weakening distance.")] = None,
    normal_stress_mpa: Annotated[Number, typer.Option(help="Normal stress.")] = None,
    static_friction: Annotated[Number, typer.Option(help="Static friction coefficient.")] = None,
    dynamic_friction: Annotated[Number, typer.Option(help="Dynamic friction coefficient.")] = None,
    healing: Annotated[bool, typer.Option(help="Whether a point regains its strength when it stops.")] = True,
    shear_velocity_m_s: Annotated[Number, typer.Option(help="Shear velocity.")] = None,
    density_kg_m3: Annotated[Number, typer.Option(help="Density.")] = None,
    courant: Annotated[Number, typer.Option(help="Time step, in cells crossed by a shear wave.")] = None,
    max_crossings: Annotated[Number, typer.Option(help="Time limit, in crossings of the domain.")] = None,
    fault_fraction: Annotated[
        Number, typer.Option(help="Central part of the domain that is the fault.")
    ] = None,
    spectral_exponent: Annotated[Number, typer.Option(help="self_affine: of the power spectrum.")] = None,
    asperity_stress_mpa: Annotated[Number, typer.Option(help="asperities: their stress drop.")] = None,
    asperity_fraction: Annotated[Number, typer.Option(help="asperities: their share of the fault.")] = None,
    warehouse: o.Folder = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Run ruptures, decompose them and store them.

    Parameters that are not given keep the preset's values. Runs that are already stored are not repeated,
    so after an interrupt the same command goes on.
    """
    arguments = locals()
    from dataclasses import fields

    from stfdb.ingest.prestress import read_prestress
    from stfdb.solver import Scenario

    parameters = o.given(**{field.name: arguments[field.name] for field in fields(Scenario)})
    if prestress is not None:
        if domain_km is None:
            raise WarehouseError("--prestress needs --domain-km, the length that the file's nodes cover.")
        parameters["prestress_pa"] = read_prestress(prestress)
        ensemble = ensemble or re.sub(r"\W+", "_", prestress.stem)
    db = o.writable(warehouse, jobs, scheduler)
    name = db.simulate(ensemble=ensemble, runs=runs, seed=seed, **parameters)
    flagged = (
        "SELECT flag, count(*) FROM simulations, unnest(flags) AS _(flag) WHERE ensemble = ? GROUP BY flag"
    )
    for flag, count in sorted(db.sql(flagged, [name]).rows()):
        say(f"Runs flagged {flag}: {count:,}.")
