"""The commands that show one STF, or hand it to other tools."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import stfdb

from . import options as o

_Method = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="A default or stored method; else gaussian, or gaussian_scaled."),
]
_Plot = Annotated[
    Path | None, typer.Option(metavar="OUT", help="Draw its subevents and spectrum, as PNG, PDF or SVG.")
]

commands = typer.Typer()


@commands.command(
    epilog=o.example(
        "analyze my_stf.csv --plot my_stf.png",
        "analyze relative_stf.txt --mw 3.3 --time-origin onset",
        "analyze my_stf.csv --view energies --format json",
    )
)
def analyze(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(readable=False, help="A file that holds one STF.")],
    method: _Method = None,
    plot: _Plot = None,
    view: Annotated[str | None, typer.Option(metavar="NAME", help="Print this view's rows instead.")] = None,
    units: o.Units = None,
    time_units: o.TimeUnits = None,
    time_column: o.TimeColumn = None,
    rate_column: o.RateColumn = None,
    dt_s: o.Step = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    format_name: o.Format = "table",
    warehouse: o.Folder = None,
    moment_nm: o.Moment = None,
    mw: o.Magnitude = None,
    time_origin: o.TimeOrigin = None,
    id_column: o.IdColumn = None,
    select: o.Select = None,
) -> None:
    """Print one file's subevents, corners, stress drops, energy and growth. This needs no warehouse."""
    from stfdb.ingest.options import ReadOptions
    from stfdb.ingest.reading import read_one
    from stfdb.transforms import DEFAULT_METHODS, choose_method

    from .report import print_report

    chosen = None if method is None else _method(method, warehouse)
    view = view and stfdb.describe_view(view).name
    stf = read_one(file, ReadOptions(**o.reading(context)))
    why = None
    if chosen is None:
        name, why = choose_method(stf)
        chosen = DEFAULT_METHODS[name]
    _draw(stf, chosen, plot)
    # A view may stand on any default method, and the subevents' share of the energy on gaussian_scaled.
    analysis = stfdb.analyze(stf, *(DEFAULT_METHODS if view else ["gaussian_scaled"]), chosen)
    print_report(analysis, stf, chosen.name, why, format_name, view)


@commands.command(epilog=o.example("show tohoku", "show scardec:20161225_142227 --plot chile.png"))
def show(
    words: Annotated[
        list[str], typer.Argument(metavar="ID", help="An STF's id, or an earthquake's id or name.")
    ],
    method: _Method = None,
    plot: _Plot = None,
    format_name: o.Format = "table",
    warehouse: o.Folder = None,
) -> None:
    """Print a stored STF's subevents, corners, stress drops, energy and growth."""
    from stfdb.transforms import choose_method

    from .report import print_report

    db = stfdb.open(warehouse)
    stf = db.stf(" ".join(words))
    name, why = choose_method(stf) if method is None else (method, None)
    chosen = _method(name, warehouse)
    _draw(stf, chosen, plot)
    print_report(db, stf, chosen.name, why, format_name)


def _draw(stf: "stfdb.StfRecord", method: "stfdb.Method", path: Path | None) -> None:
    if path is not None:
        from ..figures import plot_stf

        plot_stf(stf, stfdb.decompose(stf, method), path)


def _method(name: str, warehouse: Path | None) -> "stfdb.Method":
    """The warehouse's method of that name, or the default one."""
    from stfdb.transforms.subevents.methods import DEFAULT_METHODS, resolve_method

    try:
        return stfdb.open(warehouse).method(name)
    except stfdb.WarehouseError as error:
        if isinstance(error, stfdb.NotFoundError) and name not in DEFAULT_METHODS:
            raise
        return resolve_method(name)


@commands.command(epilog=o.example("export scardec:20161225_142227 --to sac -o exported"))
def export(
    ids: Annotated[
        list[str], typer.Argument(metavar="ID...", help="Ids of stored STFs, or names of earthquakes.")
    ],
    to: Annotated[
        Literal["scardec", "sac", "quakeml", "csv", "cmtsolution"], typer.Option(help="The format.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="Folder to write to.")
    ] = Path(),
    method: Annotated[str, typer.Option(metavar="NAME", help="Whose subevents go along.")] = "gaussian",
    warehouse: o.Folder = None,
) -> None:
    """Write STFs and their subevents for other tools, and print the files' paths."""
    db = stfdb.open(warehouse)
    for stf_id in ids:
        for path in db.export(stf_id, to, output, method):
            print(path)
