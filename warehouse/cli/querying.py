"""The commands that print rows."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import stfdb

from ..errors import NoWarehouseError, QueryError
from . import options as o
from .terminal import say

_FOUND_SHOWN = 20

commands = typer.Typer()


@commands.command(
    epilog=o.example('sql "FROM events ORDER BY mw DESC LIMIT 5"', "sql -f query.sql -o result.parquet")
)
def sql(
    query: Annotated[str | None, typer.Argument(help="DuckDB SQL; - reads standard input.")] = None,
    file: Annotated[Path | None, typer.Option("--file", "-f", help="Read the query from this file.")] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Write a .csv, .json or .parquet file.")
    ] = None,
    format_name: o.Format = "table",
    warehouse: o.Folder = None,
) -> None:
    """Query the views. `stfdb schema` lists them."""
    from .output import save, show

    if (query is None) == (file is None):
        raise QueryError("Give a query, or a file that holds one with -f, but not both.")
    if file is not None:
        query = _decoded(file.read_bytes(), str(file))
    elif query == "-":
        query = _decoded(sys.stdin.buffer.read(), "standard input")
    frames = stfdb.open(warehouse).sql_batches(query or "")
    if output:
        save(frames, output)
    else:
        show(frames, format_name)


def _decoded(data: bytes, name: str) -> str:
    try:
        return data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise QueryError(f"{name}, line {line}: the text is not UTF-8. Save it as UTF-8.") from None


@commands.command(epilog=o.example("schema", "schema subevents"))
def schema(
    view: Annotated[str | None, typer.Argument(help="Show this view's columns.")] = None,
    format_name: o.Format = "table",
    warehouse: o.Folder = None,
) -> None:
    """List the views, or one view's columns with their units and meaning."""
    import polars as pl

    from .output import show

    try:
        views = stfdb.open(warehouse).views()
    except NoWarehouseError:
        views = stfdb.list_views()
    rows: list[dict[str, str | None]]
    if view is None:
        rows = [{"view": each.name, "description": each.description} for each in views]
    else:
        found = stfdb.describe_view(view, views)
        rows = [
            {"column": c.name, "type": c.type, "unit": c.unit or "", "meaning": c.meaning}
            for c in found.columns
        ]
        if format_name == "table":
            print(f"{found.description}\n")
    show(pl.DataFrame(rows), format_name)


@commands.command(epilog=o.example("find tohoku", "find chile 2010", "find 1995-01-17"))
def find(
    words: Annotated[list[str], typer.Argument(metavar="TEXT", help="A name, region, date, year or id.")],
    n: Annotated[
        int | None,
        typer.Option(
            "--count", "-n", metavar="N", min=1, help="How many to list; else 20 in a table, or all."
        ),
    ] = None,
    format_name: o.Format = "table",
    warehouse: o.Folder = None,
) -> None:
    """Find earthquakes, with the best match first."""
    import polars as pl

    from .output import show

    text = " ".join(words)
    found = stfdb.open(warehouse).find(text)
    if found.is_empty():
        say(f"No earthquake fits {text!r}. Try fewer words, a region, or a date such as 2011-03-11.")
    if format_name != "table":
        show(found.head(n or found.height), format_name)
    elif found.height:
        rows = found.head(n or _FOUND_SHOWN).select(
            "event_id", pl.col("mw").round(2), pl.col("name").fill_null(""), "region", "origin_date",
            pl.col("depth_km").round(1), "mechanism", "n_subevents", "preferred_stf_id",
        )  # fmt: skip
        show(rows, format_name)
        if rows.height < found.height:
            say(f"These are {rows.height} of {found.height:,}. Add a word or a year, or use --count.")


@commands.command(epilog=o.example("similar tohoku", "similar my_stf.csv -n 5"))
def similar(
    context: typer.Context,
    target: Annotated[str, typer.Argument(metavar="ID|FILE", help="An id, an earthquake's name, or a file.")],
    n: Annotated[int, typer.Option("--count", "-n", metavar="N", help="How many to list.")] = 10,
    catalog: Annotated[str | None, typer.Option(metavar="NAME", help="Search this catalog alone.")] = None,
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
    """List the earthquakes whose STFs are nearest in normalised shape."""
    from .output import show

    db = stfdb.open(warehouse)
    is_file = Path(target).exists() or (":" not in target and bool(Path(target).suffix))
    nearest = db.similar(stfdb.read(target, **o.reading(context)) if is_file else target, n, catalog)
    show(nearest, format_name, first=["stf_id", "shape_distance", "mw", "region"])


@commands.command(epilog=o.example("check"))
def check(format_name: o.Format = "table", warehouse: o.Folder = None) -> None:
    """Verify the files, the keys and physical sanity."""
    import polars as pl

    from .output import show

    db = stfdb.open(warehouse)
    problems = db.check()
    if problems or format_name != "table":
        columns = {"place": pl.String, "fault": pl.String}
        show(pl.DataFrame([vars(problem) for problem in problems], schema=columns), format_name)
    if problems:
        say(f"Problems found: {len(problems):,}. `stfdb build` repairs what can be derived or read again.")
        raise typer.Exit(1)
    say(f"The warehouse in {db.path} is sound.")
