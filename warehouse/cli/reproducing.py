"""The command that sets the papers' results beside this warehouse's."""

import sys
import textwrap
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

import typer

import stfdb

from . import options as o
from .terminal import say

commands = typer.Typer()

_WIDEST = 120
_COLUMNS = ("claim", "published", "measured", "verdict", "source", "n")
_VERDICTS = ("agrees", "differs", "needs data", "chosen to match", "guaranteed")


@commands.command(
    epilog=o.example("reproduce", "reproduce --figures figures", "reproduce --format csv > results.csv")
)
def reproduce(
    figures: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also draw the papers' figures, as PNG and PDF.")
    ] = None,
    format_name: o.Format = "table",
    warehouse: o.Folder = None,
) -> None:
    """Print each published result beside this warehouse's value.

    A value agrees if it is within 5% of the published one or rounds to it; a magnitude must round to it. A
    match that a reading of the method was chosen for, or that the selection guarantees, is counted apart. The
    rows are those of the view `published_results`.
    """
    from .output import show

    db = stfdb.open(warehouse)
    results = db.sql("FROM published_results")
    if format_name == "table":
        _print_results(results.to_dicts())
    else:
        show(results, format_name)
    counts = Counter(results["verdict"])
    tally = [f"{verdict} {counts[verdict]}" for verdict in _VERDICTS]
    say(f"Of {results.height} results: {', '.join(tally[:3])}.")
    say(f"Counted apart, as no independent evidence: {', '.join(tally[3:])}.")
    if figures is not None:
        from ..figures import write_figures

        say("Drawing the figures, which takes about a minute.")
        paths = write_figures(db, figures, say=say)
        say(f"Wrote {len({path.stem for path in paths})} figures to {figures}, as PNG and PDF.")


def _print_results(rows: Sequence[Mapping[str, Any]]) -> None:
    """The rows under their topics, then each note once."""
    import polars as pl

    from .table import print_table, terminal_width

    notes: dict[str, int] = {}
    lines = []
    for topic, claims in groupby(rows, lambda row: row["topic"]):
        lines += [[""] * len(_COLUMNS), [topic.upper()] + [""] * (len(_COLUMNS) - 1)]
        for row in claims:
            mark = f" [{notes.setdefault(row['note'], len(notes) + 1)}]" if row["note"] else ""
            published = f"{row['relation']} {row['published']:g}".removeprefix("= ")
            values = published.rjust(len("published")), _number(row["measured"]).rjust(len("measured"))
            lines.append(
                [row["claim"], *values, row["verdict"] + mark, row["source"], str(row["sample_size"])]
            )
    print_table([pl.DataFrame(lines[1:], _COLUMNS, orient="row")])
    print()
    width = min(terminal_width(), _WIDEST)
    needed = {row["note"] for row in rows if row["verdict"] == "needs data"}
    for note, number in notes.items():
        mark = f"[{number}]".ljust(5)
        if note in needed:  # broken as a shell would take it, so that it can be pasted
            parts = textwrap.wrap(note, width - 12, break_long_words=False, break_on_hyphens=False)
            print(f"{mark}Run: " + " \\\n          ".join(parts))
        else:
            print(textwrap.fill(note, width, initial_indent=mark, subsequent_indent=" " * len(mark)))
    sys.stdout.flush()


def _number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
