"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
    from stfdb.ingest.records import StfRecord

    from ..api import Warehouse

FormatName = Literal["table", "csv", "json"]

Folder = Annotated[
    Path | None,
    typer.Option("--warehouse", metavar="DIR", help="The warehouse; else $STFDB_WAREHOUSE, else ./data."),
]
Format = Annotated[FormatName, typer.Option("--format", help="csv and json keep full precision.")]
Jobs = Annotated[int | None, typer.Option(min=1, metavar="N", help="Workers to keep busy; else all cores.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Work on this Dask cluster.")]
Strict = Annotated[bool, typer.Option("--strict", help="Fail if any file is rejected.")]

Units = Annotated[
    str | None,
    typer.Option(metavar="U", help="Such as Nm/s, dyne-cm/s or '1e18 Nm/s'; Nm if cumulative; or relative."),
]
TimeUnits = Annotated[
    str | None, typer.Option(metavar="U", help="Unit of a table's time: such as us, ms, s, min, days.")
]
TimeColumn = Annotated[str | None, typer.Option(metavar="NAME|N", help="A table's column of time.")]
RateColumn = Annotated[
    str | None, typer.Option(metavar="NAME|N", help="A table's column of moment rate; or A,B; or all.")
]
Step = Annotated[
    float | None, typer.Option("--dt-s", help="Time step of a table with no times, or with sample numbers.")
]
Decimal = Annotated[str | None, typer.Option(metavar=".|,", help="A table's decimal mark.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Encoding of text that is not Unicode.")]
Moment = Annotated[float | None, typer.Option("--moment-nm", help="Scale the curve to this moment in N m.")]
Magnitude = Annotated[float | None, typer.Option("--mw", help="Scale the curve to this moment magnitude.")]
TimeOrigin = Annotated[
    str | None,
    typer.Option(metavar="onset|first|T", help="Count time from the onset, the first sample, or T seconds."),
]
IdColumn = Annotated[
    str | None, typer.Option(metavar="NAME|N", help="The column that tells a table's STFs apart.")
]
Select = Annotated[str | None, typer.Option(metavar="NAME", help="Read only this one of a file's STFs.")]


def example(*commands: str) -> str:
    """The end of a command's help. The backspace keeps its lines from being wrapped."""
    return "\b\nExample:\n" + "\n".join(f"  stfdb {command}" for command in commands)


def given(**options: Any) -> dict[str, Any]:
    """The options that the user set."""
    return {name: value for name, value in options.items() if value is not None}


def reading(context: typer.Context) -> dict[str, Any]:
    """The command's options of reading, as keywords of `stfdb.read`."""
    from stfdb.ingest.reading import ReadKeywords

    return given(**{name: context.params.get(name) for name in ReadKeywords.__annotations__})


def read_stf(file: Path, context: typer.Context) -> "StfRecord":
    """The one STF in a file, read with the command's options. Its account goes to standard error."""
    from stfdb.ingest.options import ReadOptions
    from stfdb.ingest.reading import read_one

    from .terminal import say

    stf = read_one(file, ReadOptions(**reading(context)))
    say(str(stf.account))
    return stf


def writable(folder: Path | None, jobs: int | None = None, scheduler: str | None = None) -> "Warehouse":
    """The warehouse, reporting its progress on standard error."""
    from ..api import Warehouse
    from .terminal import TerminalReporter

    return Warehouse(folder, jobs=jobs, scheduler=scheduler, reporter=TerminalReporter())
