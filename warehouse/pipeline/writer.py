"""The one way to change a warehouse."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from ..derived.registry import all_products
from ..progress import Reporter
from ..query import views
from ..store import snapshot
from ..store.arrow import from_rows
from ..store.batches import compact
from ..store.draft import Draft, open_draft
from ..store.manifest import fingerprint
from .derive import derive
from .events import settle_events
from .settings import absent_products, default_settings, methods_of, settings_rows
from .workers import Workers

Row = dict[str, Any]


class Writer:
    """Holds the lock and the draft. `commit` derives what the changes call for, then lands all of it."""

    def __init__(self, draft: Draft, reporter: Reporter, jobs: int | None, scheduler: str | None) -> None:
        self.draft = draft
        self.manifest = draft.manifest
        self.settings = draft.manifest.settings
        self.reporter = reporter
        self._jobs, self._scheduler = jobs, scheduler
        self._workers: Workers | None = None

    def workers(self) -> Workers:
        """The workers, which start when there is first work for them."""
        self._workers = self._workers or Workers(self._jobs, self._scheduler)
        return self._workers

    def query(self, sql: str, **lists: Iterable[object]) -> list[Row]:
        return self.table(sql, **lists).to_pylist()

    def table(self, sql: str, **lists: Iterable[object]) -> pa.Table:
        """Query the draft. Each keyword is a list of strings, which the query reads as `$name`."""
        for name in lists:
            sql = sql.replace(f"${name}", f"""from_json(${name}, '["VARCHAR"]')""")
        parameters = {name: json.dumps(list(values), default=str) for name, values in lists.items()}
        source = snapshot.table_source(self.manifest, self.draft.locate)
        with snapshot.explained_errors(), snapshot.connect(source, views.needed_by(sql)) as connection:
            return snapshot.run(connection, sql, parameters).to_arrow_table()

    def read(self, table: str, group: str | None = None, columns: list[str] | None = None) -> pa.Table:
        return self.draft.read(self.manifest.of(table, group), table, columns)

    def stf_ids(self, catalog: str) -> set[str]:
        return {row["stf_id"] for row in self.read("stfs", catalog, ["stf_id"]).to_pylist()}

    def replace_table(
        self, table: str, data: pa.Table, group: str = "", product: str = "", recipe: str = ""
    ) -> None:
        """Replace the rows of a table that is not held in batches."""
        self.manifest.drop(lambda part: (part.table, part.group) == (table, group))
        if data.num_rows:
            part = self.draft.stage(table, data, group)
            self.manifest.parts.append(replace(part, product=product, recipe=recipe))

    def refresh_table(
        self, table: str, product: str, parameters: Mapping[str, Any], make: Callable[[], pa.Table]
    ) -> None:
        """Make a table that follows from its parameters alone, unless it is up to date."""
        if {part.recipe for part in self.manifest.of(table)} != {fingerprint(parameters)}:
            self.replace_table(
                table, make(), product=product, recipe=self.manifest.add_recipe(dict(parameters))
            )

    def commit(self, *, is_quiet: bool = False) -> None:
        reporter = Reporter() if is_quiet else self.reporter
        settle_events(self.draft)
        products = all_products(methods_of(self.settings))
        derive(self.draft, products, self._optional_products(), self.workers, reporter)
        compact(self.draft, self._optional_products())
        for table, rows in settings_rows(self.settings).items():
            if rows or self.manifest.of(table):
                self.refresh_table(
                    table, "settings", {"checksum": fingerprint(rows)}, partial(from_rows, table, rows)
                )
        self.draft.commit()

    def _optional_products(self) -> set[str]:
        """The stored products that need something which may be absent: an extension, or a download."""
        return self.manifest.optional_products() | absent_products(self.settings)

    def close(self) -> None:
        if self._workers:
            self._workers.close()


@contextmanager
def open_writer(
    root: Path, reporter: Reporter, jobs: int | None = None, scheduler: str | None = None
) -> Iterator[Writer]:
    """Lock the warehouse for writing, and commit if the block ends without an error."""
    with open_draft(root, default_settings()) as draft:
        writer = Writer(draft, reporter, jobs, scheduler)
        try:
            yield writer
            writer.commit()
        finally:
            writer.close()
