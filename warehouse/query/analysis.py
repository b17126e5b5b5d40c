"""One STF taken through everything that the warehouse derives, in memory."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict

import duckdb
import polars as pl
import pyarrow as pa

from stfdb.ingest.records import StfRecord
from stfdb.transforms import DEFAULT_METHODS, Method, Stf, StfBatch, choose_method, wording
from stfdb.transforms.subevents.methods import resolve_method

from ..derived.product import Chunk, compute, joined
from ..derived.registry import all_products
from ..pipeline.settings import default_settings, settings_rows
from ..schema.records import Entry, to_tables
from ..store.arrow import from_rows
from . import views
from .curves import Batch
from .database import Database
from .summary import Summary


class Analysis(Database):
    """The views over a single STF, as `analyze` gives them. Nothing is stored."""

    def __init__(self, stf: Stf, methods: Sequence[Method]) -> None:
        record = (
            stf if isinstance(stf, StfRecord) else StfRecord(stf.time_s, stf.moment_rate_nm_s, name="stf")
        )
        self.stf_id, self._record = record.stf_id, record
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

    def __repr__(self) -> str:
        return (
            f"<Analysis of {self.stf_id} by {wording.counted(len(self._methods), 'method')}; see .summary()>"
        )

    def summary(self, width: int = 80) -> str:
        """The results in words: how the STF was read, its size, subevents, corners, energy and growth.

        The subevents are those of `gaussian` where it is in range, else of `gaussian_scaled`, or of the
        first method if the analysis has not that one.
        """
        method, why = choose_method(self._record)
        if method not in self._methods:
            method, why = next(iter(self._methods), method), None
        results = Summary(self.sql, self._record, method)
        parts = [results.notes(width, why), results.overview(width), "", results.measures(width)]
        return "\n".join(parts).lstrip()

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
    """Query one STF as if it were a warehouse, by the given methods or by every default one.

    Every view answers, among them `all_subevents`, `spectral_fits`, `stress_drops`, `energies` and
    `development_phases`. `summary()` gives the same results in words.

    >>> import numpy as np
    >>> time_s = np.linspace(0, 10, 201)
    >>> triangle = analyze(Stf(time_s, 4e17 * (5 - np.abs(time_s - 5))), "gaussian_scaled")
    >>> triangle.sql("SELECT round(reef, 2), round(energy_magnitude, 1) FROM energies").row(0)
    (1.33, 6.0)
    """
    return Analysis(stf, [resolve_method(method) for method in methods or DEFAULT_METHODS])
