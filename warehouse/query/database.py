"""Querying: all that a stored warehouse and an analysis in memory have in common."""

import weakref
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import duckdb

from ..names import not_found
from ..store import snapshot
from ..store.snapshot import Parameters
from . import views

if TYPE_CHECKING:
    import polars as pl
    import sqlalchemy

    from stfdb.ingest.records import StfRecord
    from stfdb.transforms import Stf

_BATCH_ROWS = 200_000


class Database(ABC):
    """The views, over some rows. Any number of threads may query one at once."""

    @abstractmethod
    def _snapshot(self) -> AbstractContextManager[views.TableSource]:
        """The current rows, which stay as they are while the block lasts."""

    def sql(self, query: str, parameters: Parameters = None) -> "pl.DataFrame":
        """The result of a query, with `?` or `$name` standing for its parameters.

        Each call sees the latest state on a connection of its own; use `connect` to keep tables of yours.
        """
        import polars as pl

        return pl.concat(self.sql_batches(query, parameters))

    def sql_batches(self, query: str, parameters: Parameters = None) -> Iterator["pl.DataFrame"]:
        """The same in pieces, for a result too large for memory. There is always at least one."""
        from .frames import to_frame

        with (
            self._snapshot() as source,
            snapshot.explained_errors(),
            snapshot.execute(partial(snapshot.connect, source), query, parameters) as connection,
        ):
            yield from map(to_frame, snapshot.stream(connection, _BATCH_ROWS))

    def connect(self) -> duckdb.DuckDBPyConnection:
        """A DuckDB connection with every view. It keeps the state of this moment for as long as it lives."""
        with ExitStack() as stack, snapshot.explained_errors():
            connection = snapshot.connect(stack.enter_context(self._snapshot()), None)
            weakref.finalize(connection, stack.pop_all().close)
        return connection

    def engine(self) -> "sqlalchemy.Engine":
        """A SQLAlchemy engine. Each of its connections sees the state of the moment when it was opened."""
        import sqlalchemy

        engine = sqlalchemy.create_engine("duckdb:///:memory:", poolclass=sqlalchemy.NullPool)

        @sqlalchemy.event.listens_for(engine, "connect")
        def create_views(connection: Any, record: Any) -> None:
            with ExitStack() as stack, snapshot.explained_errors():
                snapshot.prepare(connection, stack.enter_context(self._snapshot()), None)
                record.info["snapshot"] = stack.pop_all()

        @sqlalchemy.event.listens_for(engine, "close")
        def release(connection: Any, record: Any) -> None:
            record.info.pop("snapshot", ExitStack()).close()

        return engine

    def stf(self, stf_id: str) -> "StfRecord":
        """A stored STF, with its origin, flags and subfaults."""
        from ..schema.records import origin_of, to_record

        query = "SELECT * FROM stored.{} WHERE stf_id = ? ORDER BY {}"
        orders = {"stfs": "stf_id", "stf_samples": "time_s", "subfaults": "subfault_index"}
        with self._connected([f"stored.{table}" for table in orders]) as connection:
            found, samples, cells = (
                connection.execute(query.format(table, order), [stf_id]).to_arrow_table()
                for table, order in orders.items()
            )
            if not found.num_rows:
                nearest = """
                    SELECT stf_id FROM stored.stfs
                    ORDER BY ends_with(stf_id, ':' || $1) DESC, levenshtein(stf_id, $1), stf_id LIMIT 5
                """
                raise not_found(
                    "STF", stf_id, (i for (i,) in connection.execute(nearest, [stf_id]).fetchall())
                )
        (row,) = found.to_pylist()
        return to_record(row, samples, cells, origin_of(row))

    def similar(self, stf: "str | Stf", n: int = 10, catalog: str | None = None) -> "pl.DataFrame":
        """The `n` STFs nearest in normalised shape to a stored one, given by its id, or to any other."""
        from .similar import nearest

        return nearest(self, stf, n, catalog)

    @contextmanager
    def _connected(self, names: views.Names) -> Iterator[duckdb.DuckDBPyConnection]:
        with (
            self._snapshot() as source,
            snapshot.explained_errors(),
            snapshot.connect(source, names) as connection,
        ):
            yield connection
