"""A program written against release 1 keeps working. `interface_1.json` lists what that release offered.

In its lists of parameters, `=` marks a keyword-only one and `?` one with a default.
"""

import dataclasses
import inspect
import json
import pkgutil
from pathlib import Path

import pytest
import typer

import stfdb
from stfdb.cli import app

RELEASE = json.loads(Path(__file__).with_name("interface_1.json").read_text(encoding="utf-8"))
_GATHERING = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def lookup(name):
    """The object of a dotted name. A field of a dataclass counts, although its class may not hold it."""
    owner_name, _, last = name.rpartition(".")
    owner = pkgutil.resolve_name(owner_name)
    if dataclasses.is_dataclass(owner) and last in {field.name for field in dataclasses.fields(owner)}:
        return None
    return getattr(owner, last)


def breaks(function, released):
    """The ways in which a call that release 1 took would now fail, or mean something else."""
    now = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    by_name = {p.name: p for p in now}
    names = [word.strip("=?*") for word in released]
    for position, (name, word) in enumerate(zip(names, released, strict=True)):
        if (parameter := by_name.get(name)) is None:
            yield f"{name} is gone"
        elif parameter.kind in _GATHERING:
            continue
        elif "?" in word and parameter.default is parameter.empty:
            yield f"{name} has lost its default"
        elif "=" not in word and (
            now.index(parameter) != position or parameter.kind is parameter.KEYWORD_ONLY
        ):
            yield f"{name} has moved"
    for parameter in now:
        if (
            parameter.name not in names
            and parameter.default is parameter.empty
            and parameter.kind not in _GATHERING
        ):
            yield f"{parameter.name} is new, and has no default"


def test_every_python_name_takes_the_calls_that_it_took():
    found = {}
    for name, released in RELEASE["python"].items():
        value = lookup(name)
        if released is not None and (faults := list(breaks(value, released))):
            found[name] = faults
    assert found == {}


def test_a_changed_signature_would_be_noticed():
    released = ["a", "b?", "c?", "d=?"]
    assert list(breaks(lambda a, b=1, c=2, *, d=3, e=4: None, released)) == []
    assert list(breaks(lambda a, c, new, b=1: None, released)) == [
        "b has moved",
        "c has lost its default",
        "d is gone",
        "new is new, and has no default",
    ]


@pytest.mark.parametrize("words", RELEASE["commands"])
def test_every_command_keeps_its_options(words):
    command = typer.main.get_command(app)
    for word in words.split()[1:]:
        command = command.commands[word]
    options = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
    assert set(RELEASE["commands"][words]) - options == set()


def test_every_view_starts_with_the_columns_that_it_had():
    connection = stfdb.analyze(stfdb.from_arrays([0, 1, 2], [0, 1e18, 0]), "gaussian").connect()
    changed = []
    for view, released in RELEASE["views"].items():
        rows = connection.sql(f"FROM {view}")
        now = list(zip(rows.columns, map(str, rows.types), strict=True))
        if now[: len(released)] != list(released.items()):
            changed.append(view)
    assert changed == []
