"""Verify a warehouse: its files, its keys, and the checks in `sql/checks/`, which return offending rows."""

from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

import duckdb

from .. import schema
from ..derived.registry import all_products
from ..query import views
from ..reports import Problem
from ..store import snapshot
from ..store.damage import damaged_parts
from ..store.locks import Pin
from ..store.manifest import Manifest, fingerprint, read_manifest
from .derive import outstanding
from .settings import methods_of

_VERIFIED = ".verified"
_SERIES = ("stf_samples", "simulation_samples", "simulation_profiles")


def check(root: Path) -> list[Problem]:
    """Everything that is wrong; nothing if the warehouse is sound."""
    with closing(Pin(root)):
        manifest = read_manifest(root)
        if damaged := damaged_parts(root, manifest):
            return [Problem(part.path, fault) for part, fault in damaged.items()]
        return [*_lacking(manifest), *_offending_rows(root, manifest)]


def check_if_changed(root: Path) -> list[Problem]:
    """As `check`, for a build: it has verified the files, and rows that passed before still do."""
    state, mark = fingerprint(read_manifest(root).to_json()), root / _VERIFIED
    with suppress(OSError, ValueError):
        if mark.read_text() == state:
            return []
    if not (problems := check(root)):
        with suppress(OSError):
            mark.write_text(state)
    return problems


def _lacking(manifest: Manifest) -> Iterator[Problem]:
    """The batches without a product that others have.

    A product that is newer than the warehouse, or out of date, is no fault: the next build derives it.
    """
    held = {(part.batch, part.product) for part in manifest.parts}
    known = {product for _, product in held}
    due = [p for p in all_products(methods_of(manifest.settings)) if p.name in known and not p.is_optional]
    absent = {
        (job.owner.group, product.name)
        for job in outstanding(manifest, due)
        for product in job.products
        if (job.owner.batch, product.name) not in held
    }
    for group, product in sorted(absent):
        yield Problem(group, f"lacks the rows of {product}")


def _offending_rows(root: Path, manifest: Manifest) -> Iterator[Problem]:
    checks = {query.name: (query.description, query.text) for query in views.queries("checks").values()}
    for table in schema.tables().values():
        if manifest.of(table.name):
            checks |= _key_checks(table)
    needed = views.needed_by(" ".join(text for _, text in checks.values()))
    source = snapshot.table_source(manifest, lambda part: root / part.path)
    with snapshot.explained_errors(), snapshot.connect(source, needed) as connection:
        for name, (description, text) in checks.items():
            if example := _first_rows(connection, text):
                yield Problem(name, f"{description} For example: {example}")


def _key_checks(table: schema.Table) -> dict[str, tuple[str, str]]:
    owner, key, rows = table.key[0], ", ".join(table.key), f"stored.{table.name}"
    checks = {}
    if table.name not in _SERIES:  # their rows are counted against their owners', which takes less memory
        checks[f"{table.name} key"] = (
            f"Rows that share their {key}.",
            f"SELECT {key} FROM {rows} GROUP BY ALL HAVING count(*) > 1",
        )
    if owners := {"stf_id": "stored.stfs", "simulation_id": "stored.simulations"}.get(owner):
        checks[f"{table.name} owner"] = (
            f"Rows whose {owner} does not exist.",
            f"SELECT {owner} FROM (SELECT DISTINCT {owner} FROM {rows}) ANTI JOIN {owners} USING ({owner})",
        )
    return checks


def _first_rows(connection: duckdb.DuckDBPyConnection, query: str) -> str:
    rows = connection.execute(f"FROM ({query}\n) LIMIT 3").fetchall()
    return "; ".join(", ".join(map(str, row)) for row in rows)
