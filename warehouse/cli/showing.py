"""The commands that show one STF, or hand it to other tools."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import stfdb

from . import options as o
from .terminal import say

_SMALLEST_CALIBRATED_MW = 5.7

commands = typer.Typer()


@commands.command(
    epilog=o.example("analyze my_stf.csv --plot my_stf.png", "analyze my_stf.csv --view magnitude_estimates")
)
def analyze(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(readable=False, help="A file that holds one STF.")],
    method: Annotated[
        str, typer.Option(metavar="NAME", help="A default method, or a stored one.")
    ] = "gaussian",
    plot: Annotated[Path | None, typer.Option(metavar="OUT", help="Draw it, as PNG, PDF or SVG.")] = None,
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
) -> None:
    """Print the subevents of one file. This needs no warehouse and stores nothing."""
    from stfdb.transforms.subevents.methods import DEFAULT_METHODS, resolve_method

    from .output import show

    try:
        chosen = stfdb.open(warehouse).method(method)
    except stfdb.WarehouseError as error:
        if isinstance(error, stfdb.NotFoundError) and method not in DEFAULT_METHODS:
            raise
        chosen = resolve_method(method)
    stf = stfdb.read(file, **o.reading(context))
    # Another view may stand on any default method.
    analysis = stfdb.analyze(stf, chosen) if view is None else stfdb.analyze(stf, *DEFAULT_METHODS, chosen)
    if view is not None:
        query = f"FROM {stfdb.describe_view(view).name}"
    elif method == "gaussian":
        query = "FROM subevents ORDER BY subevent_index"
    else:
        query = "FROM subevents WHERE false UNION ALL BY NAME FROM all_subevents ORDER BY subevent_index"
    if plot is not None:
        from ..figures import plot_stf

        plot_stf(stf, stfdb.decompose(stf, chosen), plot)
    show(analysis.sql(query), format_name)
    say(_summary(analysis))


def _summary(analysis: "stfdb.Analysis") -> str:
    row = analysis.sql("FROM stfs JOIN corner_frequencies USING (stf_id, catalog)").row(0, named=True)
    facts = [f"Mw {row['mw']:.2f}", f"duration {row['duration_s']:.3g} s"]
    if row["corner_hz"] is not None:
        facts.append(f"corner {row['corner_hz']:.3g} Hz{' (outside the band)' * row['is_at_band_edge']}")
    lines = [f"{row['stf_id']}: {', '.join(facts)}."]
    if row["flags"]:
        lines.append(f"Flags: {', '.join(row['flags'])}.")
    first = "SELECT issued_time_s, estimated_mw, mw_low, mw_high FROM magnitude_estimates"
    for time_s, mw, low, high in analysis.sql(
        f"{first} WHERE estimator = 'calibrated' AND update_index = 1"
    ).rows():
        lines.append(
            f"First calibrated warning, at {time_s:.1f} s: Mw {mw:.2f} (90%: {low:.2f} to {high:.2f})."
        )
    if row["mw"] < _SMALLEST_CALIBRATED_MW:
        lines.append(
            "The early warning was fitted to earthquakes of Mw 5.8 and more, so it does not apply here."
        )
    return "\n".join(lines)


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
