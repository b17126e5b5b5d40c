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
        "simulate self_affine --runs 100 --dc-m 0.6",
        "simulate self_affine_3d --runs 20",
        "simulate --prestress tau.npy --domain-km 51.2",
    )
)
def simulate(
    preset: Annotated[
        str,
        typer.Argument(
            help="In 2-D: self_affine, asperities or uniform. In 3-D: self_affine_3d, circular_3d or tpv3."
        ),
    ] = "self_affine",
    ensemble: Annotated[
        str | None, typer.Option(metavar="NAME", help="Else named after the preset and what is changed.")
    ] = None,
    runs: Annotated[int, typer.Option(metavar="N", help="Number of runs.")] = 1,
    seed: Annotated[int, typer.Option(metavar="S", help="The runs take the seeds S, S + 1, ...")] = 0,
    prestress: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Initial shear stress in Pa, nucleation included: text with one node a line for a 2-D run, "
            "or a .npy array with rows down dip and columns along strike for a 3-D run.",
        ),
    ] = None,
    domain_km: Annotated[Number, typer.Option(help="Length of the periodic domain, along strike.")] = None,
    nodes: Annotated[int | None, typer.Option(help="Number of nodes, along strike.")] = None,
    dc_m: Annotated[Number, typer.Option(help="Slip-weakening distance.")] = None,
    normal_stress_mpa: Annotated[Number, typer.Option(help="Normal stress.")] = None,
    static_friction: Annotated[Number, typer.Option(help="Static friction coefficient.")] = None,
    dynamic_friction: Annotated[Number, typer.Option(help="Dynamic friction coefficient.")] = None,
    healing: Annotated[
        bool | None, typer.Option(help="Whether a point regains its strength when it stops.")
    ] = None,
    shear_velocity_m_s: Annotated[Number, typer.Option(help="Shear velocity.")] = None,
    density_kg_m3: Annotated[Number, typer.Option(help="Density.")] = None,
    courant: Annotated[Number, typer.Option(help="Time step, in cells crossed by a shear wave.")] = None,
    max_crossings: Annotated[Number, typer.Option(help="Time limit, in crossings of the domain.")] = None,
    fault_fraction: Annotated[
        Number, typer.Option(help="Central part of the domain that is the fault.")
    ] = None,
    spectral_exponent: Annotated[
        Number, typer.Option(help="self_affine, self_affine_3d: of the power spectrum.")
    ] = None,
    asperity_stress_mpa: Annotated[Number, typer.Option(help="asperities: their stress drop.")] = None,
    asperity_fraction: Annotated[Number, typer.Option(help="asperities: their share of the fault.")] = None,
    aspect_ratio: Annotated[Number, typer.Option(help="3-D: the domain's length over its width.")] = None,
    fault_aspect_ratio: Annotated[
        Number, typer.Option(help="self_affine_3d: the same for the fault.")
    ] = None,
    mean_stress: Annotated[
        Number, typer.Option(help="3-D: above the dynamic strength, in strength drops.")
    ] = None,
    stress_deviation: Annotated[Number, typer.Option(help="self_affine_3d: in strength drops.")] = None,
    warehouse: o.Folder = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Run ruptures, decompose them and store them.

    Parameters that are not given keep the preset's values. Runs that are already stored are not repeated,
    so after an interrupt the same command goes on. The STF of a 3-D run goes into `stfs`, in a catalog named
    after the ensemble.
    """
    arguments = locals()
    from dataclasses import fields

    from stfdb.ingest.prestress import read_prestress
    from stfdb.solver import FLAG_MEANINGS, PlaneScenario

    parameters = o.given(**{field.name: arguments[field.name] for field in fields(PlaneScenario)})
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
        say(f"Runs flagged {flag}: {count:,}. {FLAG_MEANINGS[flag]}")
