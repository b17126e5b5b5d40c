"""One STF taken through everything that the warehouse derives, in memory."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict

import duckdb
import polars as pl
import pyarrow as pa

from stfdb.ingest.records import StfRecord
from stfdb.transforms import DEFAULT_METHODS, Method, Stf, StfBatch
from stfdb.transforms.subevents.methods import resolve_method

from ..derived.product import Chunk, compute, joined
from ..derived.registry import all_products
from ..pipeline.settings import default_settings, settings_rows
from ..schema.records import Entry, to_tables
from ..store.arrow import from_rows
from . import views
from .curves import Batch
from .database import Database


class Analysis(Database):
    """The views over a single STF. Nothing is stored."""

    def __init__(self, stf: Stf, methods: Sequence[Method]) -> None:
        record = (
            stf if isinstance(stf, StfRecord) else StfRecord(stf.time_s, stf.moment_rate_nm_s, name="stf")
        )
        self.stf_id = record.stf_id
        self._methods = {method.name: method for method in methods}
        self._tables = to_tables([Entry(record, record.origin, event_id=record.stf_id)])
        held = {name: table for name, table in self._tables.items() if table.num_rows}
        chunk = Chunk(record.catalog, held["stfs"], StfBatch.of([record]), held)
        derived = defaultdict(list)
        self._extension_views = []
        products = [product for product in all_products(self._methods) if product.needs in held]
        for product, result in zip(products, compute((chunk, products)), strict=True):
            for name, table in joined(product, [result]).items():
                derived[name].append(table)
                self._extension_views += [product.view] if product.view else []
        self._tables |= {name: pa.concat_tables(tables) for name, tables in derived.items()}
        settings = default_settings()
        settings.methods = {name: asdict(method) for name, method in self._methods.items()}
        self._tables |= {name: from_rows(name, rows) for name, rows in settings_rows(settings).items()}

    @contextmanager
    def _snapshot(self) -> Iterator[views.TableSource]:
        yield views.TableSource(self._source, self._extension_views)

    @contextmanager
    def _batches(self, catalogs: Collection[str]) -> Iterator[list[Batch]]:
        yield [{name: pl.LazyFrame(self._tables[name]) for name in ("stfs", "stf_samples", "subfaults")}]

    def _source(self, connection: duckdb.DuckDBPyConnection, table: str) -> str | None:
        if table not in self._tables:
            return None
        connection.register("given", self._tables[table])
        connection.execute(f"CREATE TABLE stored.{table}_rows AS FROM given")
        connection.unregister("given")
        return f"stored.{table}_rows"


def analyze(stf: Stf, *methods: str | Method) -> Analysis:
    """Query one STF as if it were a warehouse, by the given methods or by every default one."""
    return Analysis(stf, [resolve_method(method) for method in methods or DEFAULT_METHODS])
