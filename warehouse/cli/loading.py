"""The commands that bring STFs in and take them out."""

import re
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from . import options as o
from .terminal import say

if TYPE_CHECKING:
    from stfdb.ingest.account import Account

    from ..reports import IngestReport

_REJECTIONS_SHOWN = 10
_DOUBTS_SHOWN = 5  # kinds of assumption, and as many of warning
_QUANTITY = re.compile(r"-?\d[\d.,e+-]*(?: (?:[mµn]?s|min|h|days)\b)?")

commands = typer.Typer()


@commands.command(epilog=o.example("build", "build --offline --ensembles none my_stfs/"))
def build(
    paths: Annotated[
        list[Path] | None, typer.Argument(readable=False, help="Files to ingest as well.")
    ] = None,
    offline: Annotated[bool, typer.Option("--offline", help="Use only the cache and the PATHS.")] = False,
    ensembles: Annotated[
        Literal["default", "paper", "none"], typer.Option(help="The rupture ensembles to simulate.")
    ] = "default",
    forget_lost: Annotated[
        bool, typer.Option("--forget-lost", help="Give up damaged rows that cannot be had again.")
    ] = False,
    strict: o.Strict = False,
    warehouse: o.Folder = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Download, ingest, simulate, derive and check.

    Only what is out of date or damaged is done again.
    """
    db = o.writable(warehouse, jobs, scheduler)
    report = db.build(paths or (), offline=offline, ensembles=ensembles, forget_lost=forget_lost)
    if report.n_read or report.rejected:
        summarize(report, strict)
    say(f"The warehouse in {db.path} is up to date and passes its check.")


@commands.command(epilog=o.example("ingest my_stfs/ --catalog mine --units dyne-cm/s"))
def ingest(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(readable=False, help="Files, folders or archives.")],
    catalog: Annotated[
        str | None, typer.Option(metavar="NAME", help="Else the format's own catalog, or `user`.")
    ] = None,
    strict: o.Strict = False,
    replace: Annotated[
        bool, typer.Option("--replace", help="Replace stored STFs of the same id from other files.")
    ] = False,
    units: o.Units = None,
    time_units: o.TimeUnits = None,
    time_column: o.TimeColumn = None,
    rate_column: o.RateColumn = None,
    dt_s: o.Step = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    id_column: o.IdColumn = None,
    select: o.Select = None,
    moment_nm: o.Moment = None,
    mw: o.Magnitude = None,
    time_origin: o.TimeOrigin = None,
    name: Annotated[
        str | None,
        typer.Option("--name", metavar="NAME", help="Name a single file's STF; else the file does."),
    ] = None,
    warehouse: o.Folder = None,
    jobs: o.Jobs = None,
    scheduler: o.Scheduler = None,
) -> None:
    """Load STFs or event metadata, and derive everything for them.

    A file's format is recognised by its content. One that cannot be read goes to `rejected_files`.
    """
    db = o.writable(warehouse, jobs, scheduler)
    summarize(db.ingest(paths, replace=replace, **o.reading(context)), strict)


@commands.command(epilog=o.example("remove --catalog mine"))
def remove(
    catalog: Annotated[str | None, typer.Option(metavar="NAME", help="A catalog of STFs.")] = None,
    ensemble: Annotated[str | None, typer.Option(metavar="NAME", help="An ensemble of runs.")] = None,
    method: Annotated[str | None, typer.Option(metavar="NAME", help="A decomposition method.")] = None,
    convention: Annotated[str | None, typer.Option(metavar="NAME", help="A stress-drop convention.")] = None,
    product: Annotated[str | None, typer.Option(metavar="NAME", help="A view of an extension.")] = None,
    warehouse: o.Folder = None,
) -> None:
    """Drop something, with all that was derived from it."""
    named = o.given(catalog=catalog, ensemble=ensemble, method=method, convention=convention, product=product)
    o.writable(warehouse).remove(**named)
    say(f"Removed {' and '.join(f'the {kind} {name}' for kind, name in named.items())}.")


def summarize(report: "IngestReport", strict: bool) -> None:
    """Say what an ingest did, and fail if it read nothing or, with `strict`, rejected anything."""
    for rejection in report.rejected[:_REJECTIONS_SHOWN]:
        separator = "," if rejection.reason.startswith("line ") else ":"
        say(f"Rejected {rejection.source_file}{separator} {rejection.reason}")
    if len(report.rejected) > _REJECTIONS_SHOWN:
        say('For the other rejected files: stfdb sql "FROM rejected_files"')
    _show_accounts(report.accounts)
    if report.flags:
        say(f"Flags: {', '.join(f'{flag} ({n:,})' for flag, n in sorted(report.flags.items()))}.")
    say(str(report))
    if report.rejected and (strict or not report.n_read):
        raise typer.Exit(1)


def _show_accounts(accounts: "Mapping[str, Account]") -> None:
    """A line for each kind of assumption and of warning. Texts of one kind differ only in their numbers."""
    assumed: dict[str, dict[str, str]] = defaultdict(dict)
    warned: dict[str, dict[str, str]] = defaultdict(dict)
    for stf_id, account in accounts.items():
        assumptions = [f"{'; '.join(account.assumptions)}."] if account.assumptions else []
        for kinds, texts in ((assumed, assumptions), (warned, account.warnings)):
            for text in texts:
                kinds[_QUANTITY.sub("", text)][stf_id] = text
    for lead, kinds in (("Assumed for", assumed), ("Warning for", warned)):
        for text_by_id in list(kinds.values())[:_DOUBTS_SHOWN]:
            (stf_id, text), *others = text_by_id.items()
            likewise = ", with other numbers," if any(other != text for _, other in others) else ""
            more = f" and{likewise} {len(others):,} more" if others else ""
            say(f"{lead} {stf_id}{more}: {text}")
    if (n_more := sum(max(len(groups) - _DOUBTS_SHOWN, 0) for groups in (assumed, warned))) > 0:
        say(
            f'For {n_more:,} more assumptions and warnings: stfdb sql "SELECT stf_id, account_json FROM stfs"'
        )
