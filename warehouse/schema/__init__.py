"""What a warehouse holds: the one dictionary of columns (`columns/`), and the stored tables (`tables/`).

`records.py` turns STF records into rows and back. A table that an extension adds is not listed here: its
description travels in the manifest, so that it can be read where the extension is not installed.
"""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

EXTENSION_PREFIX = "extension_"  # of the stored table behind an extension's view
_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Column:
    """A column's SQL type, meaning and unit: the same in every table and view that has it."""

    name: str
    type: str
    meaning: str
    unit: str | None = None

    @property
    def comment(self) -> str:
        return f"{self.meaning} [{self.unit}]" if self.unit else self.meaning


@dataclass(frozen=True)
class Table:
    """A Parquet table. `key` identifies a row; `group` is the column that it is partitioned by first."""

    name: str
    columns: list[str]
    key: list[str]
    group: str | None = None


@dataclass(frozen=True)
class View:
    """A view, what it holds, and its columns in order."""

    name: str
    description: str
    columns: tuple[Column, ...]

    @classmethod
    def of(cls, described: Mapping[str, Any]) -> "View":
        """The view that `dataclasses.asdict` described."""
        columns = tuple(Column(**column) for column in described["columns"])
        return cls(described["name"], described["description"], columns)


def table(name: str) -> Table:
    """A stored table. Of an extension's, only the columns that it starts with are known."""
    return tables().get(name) or Table(name, ["stf_id", "catalog"], ["stf_id"], "catalog")


@cache
def columns() -> dict[str, Column]:
    """Every column, by name."""
    return {name: Column(name, **fields) for name, fields in _definitions("columns").items()}


@cache
def tables() -> dict[str, Table]:
    """Every stored table, by name. SQL sees each as `stored.<name>`."""
    return {name: Table(name, **fields) for name, fields in _definitions("tables").items()}


def _definitions(folder: str) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for path in sorted((_HERE / folder).glob("*.toml")):
        for name, fields in tomllib.loads(path.read_text(encoding="utf-8")).items():
            if found.setdefault(name, fields) is not fields:
                raise ValueError(f"{folder}/{path.name} defines {name} a second time")
    return found
