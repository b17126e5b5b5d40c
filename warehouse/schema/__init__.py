"""The one dictionary of columns (`columns/*.toml`) and the stored tables (`tables/*.toml`)."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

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
