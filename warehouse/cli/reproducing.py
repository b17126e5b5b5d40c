"""The command that sets the papers' results beside this warehouse's."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any

import typer

import stfdb

from . import options as o
from .terminal import say

commands = typer.Typer()

_WIDTH = 120
_LINE = "{:<52}  {:<18}  {:>9}  {:>8}  {:>6}  {}"
_VERDICTS = ("agrees", "differs", "needs data")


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

    A value agrees if it is within 5% of the published one or rounds to it; a magnitude must round to it. The
    rows are those of the view `published_results`.
    """
    from .output import show

    db = stfdb.open(warehouse)
    results = db.sql("FROM published_results")
    if format_name == "table":
        print("\n".join(_table(results.to_dicts())), flush=True)
    else:
        show(results, format_name)
    counts = Counter(results["verdict"])
    say(f"Of {results.height} results: {', '.join(f'{verdict} {counts[verdict]}' for verdict in _VERDICTS)}.")
    if figures is not None:
        from ..figures import write_figures

        say("Drawing the figures, which takes about a minute.")
        paths = write_figures(db, figures, say=say)
        say(f"Wrote {len({path.stem for path in paths})} figures to {figures}, as PNG and PDF.")


def _table(rows: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """The rows under their topics, then each note once."""
    notes: dict[str, int] = {}
    yield _LINE.format("claim", "source", "published", "measured", "n", "verdict")
    for topic, claims in groupby(rows, lambda row: row["topic"]):
        yield f"\n{topic}"
        for row in claims:
            mark = f" [{notes.setdefault(row['note'], len(notes) + 1)}]" if row["note"] else ""
            yield _LINE.format(
                f"  {row['claim']}",
                row["source"],
                f"{row['relation']} {row['published']:g}".removeprefix("= "),
                _number(row["measured"]),
                row["sample_size"],
                row["verdict"] + mark,
            )
    yield ""
    needed = {row["note"] for row in rows if row["verdict"] == "needs data"}
    for note, number in notes.items():
        mark = f"[{number}]".ljust(5)
        if note in needed:  # broken as a shell would take it, so that it can be pasted
            lines = textwrap.wrap(note, _WIDTH - 12, break_long_words=False, break_on_hyphens=False)
            yield f"{mark}Run: " + " \\\n          ".join(lines)
        else:
            yield textwrap.fill(note, _WIDTH, initial_indent=mark, subsequent_indent=" " * len(mark))


def _number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"
