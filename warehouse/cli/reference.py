"""The manual's generated pages: `python -m stfdb.cli.reference DIR` writes them."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

from ..query import views
from ..query.dictionary import list_views
from . import app

_GENERATED = "`make docs` writes this page from {}.\n"


def pages() -> dict[str, str]:
    """Each page's text, by its file's name."""
    return {"views.md": "\n".join(_views()), "commands.md": "\n".join(_commands())}


def _views() -> Iterator[str]:
    yield "# Views and columns\n"
    yield _GENERATED.format("`sql/` and `warehouse/schema/columns/`")
    yield "An unknown value is NULL. Times are UTC. `stfdb schema [VIEW]` prints the same.\n"
    yield "## Views\n"
    yield "| View | Holds | Columns |\n|---|---|---|"
    for view in list_views():
        yield _row(f"`{view.name}`", view.description, ", ".join(column.name for column in view.columns))
    yield "\n## Columns\n"
    yield "A name has one type, unit and meaning, in every view.\n"
    yield "| Column | Type | Unit | Meaning |\n|---|---|---|---|"
    for column in sorted({c for view in list_views() for c in view.columns}, key=lambda c: c.name):
        yield _row(f"`{column.name}`", column.type, column.unit or "", column.meaning)
    yield "\n## Macros\n"
    yield "| Macro | Gives |\n|---|---|"
    for macro in views.queries("macros").values():
        call = macro.text.partition("CREATE MACRO ")[2].partition(")")[0]
        yield _row(f"`{' '.join(call.split())})`", macro.description)
    yield ""


def _commands() -> Iterator[str]:
    yield "# Commands\n"
    yield _GENERATED.format("each command's `--help`")
    yield (
        "Results go to standard output; progress and messages go to standard error. `stfdb --version`\n"
        "prints the version, and `stfdb --install-completion` sets up completion for your shell.\n"
    )
    yield from _describe(typer.main.get_command(app), "stfdb")


def _describe(group: Any, prefix: str) -> Iterator[str]:
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _describe(command, f"{prefix} {name}")
            continue
        yield f"## `{prefix} {name}`\n\n{command.help}\n"
        yield "| Argument | Meaning |\n|---|---|"
        for each in command.params:
            usage, meaning = each.get_help_record(typer.Context(command))
            yield _row(f"`{usage}`", meaning)
        examples = (line.strip() for line in command.epilog.splitlines() if line.strip().startswith("stfdb"))
        yield "\n```\n" + "\n".join(examples) + "\n```\n"


def _row(*cells: str) -> str:
    return (
        "| "
        + " | ".join(re.sub(r"\|" if cell.startswith("`") else r"[|<]", r"\\\g<0>", cell) for cell in cells)
        + " |"
    )


if __name__ == "__main__":
    for file_name, text in pages().items():
        Path(sys.argv[1], file_name).write_text(text, encoding="utf-8")
