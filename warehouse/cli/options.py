"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

if TYPE_CHECKING:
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
    typer.Option(metavar="U", help="Unit of moment rate: Nm/s, dyne-cm/s, or such as '1e18 Nm/s'."),
]
TimeUnits = Annotated[
    str | None, typer.Option(metavar="U", help="Unit of a table's time: s, ms, us, min, h, d.")
]
TimeColumn = Annotated[str | None, typer.Option(metavar="NAME|N", help="A table's column of time.")]
RateColumn = Annotated[str | None, typer.Option(metavar="NAME|N", help="A table's column of moment rate.")]
Step = Annotated[float | None, typer.Option("--dt-s", help="Time step of a table without a time column.")]
Decimal = Annotated[str | None, typer.Option(metavar=".|,", help="A table's decimal mark.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="Encoding of text that is not Unicode.")]


def example(*commands: str) -> str:
    """The end of a command's help. The backspace keeps its lines from being wrapped."""
    return "\b\nExample:\n" + "\n".join(f"  stfdb {command}" for command in commands)


def given(**options: Any) -> dict[str, Any]:
    """The options that the user set."""
    return {name: value for name, value in options.items() if value is not None}


def reading(context: typer.Context) -> dict[str, Any]:
    """The command's options of reading, as keywords of `stfdb.read`."""
    names = ("units", "time_units", "time_column", "rate_column", "dt_s", "decimal", "encoding")
    return given(**{name: context.params[name] for name in names})


def writable(folder: Path | None, jobs: int | None = None, scheduler: str | None = None) -> "Warehouse":
    """The warehouse, reporting its progress on standard error."""
    from ..api import Warehouse
    from .terminal import TerminalReporter

    return Warehouse(folder, jobs=jobs, scheduler=scheduler, reporter=TerminalReporter())
