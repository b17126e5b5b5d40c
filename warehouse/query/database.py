"""Querying: all that a stored warehouse and an analysis in memory have in common."""

import re
import weakref
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import duckdb

from ..schema import View
from ..store import snapshot
from ..store.snapshot import Parameters
from .views import TableSource, is_built_in, literal, needed_by

if TYPE_CHECKING:
    import polars as pl
    import sqlalchemy

    from stfdb.ingest.records import StfRecord
    from stfdb.transforms import Stf

    from .curves import Batch
    from .stack import Stack

_PIECE_ROWS = 200_000
_Read = TypeVar("_Read")


class Database(ABC):
    """The views, over some rows. Any number of threads may query one at once."""

    @abstractmethod
    def _snapshot(self) -> AbstractContextManager[TableSource]:
        """The current rows, which stay as they are while the block lasts."""

    @abstractmethod
    def _batches(self, catalogs: Collection[str]) -> AbstractContextManager[list["Batch"]]:
        """The batches that hold these catalogs' STFs, which stay as they are while the block lasts."""

    def sql(self, query: str, parameters: Parameters = None) -> "pl.DataFrame":
        """The result of a query, with `?` or `$name` standing for its parameters.

        Each call sees the latest state on a connection of its own; use `connect` to keep tables of yours.

        >>> db.sql("SELECT count(*) FROM stfs WHERE catalog = ?", ["scardec"]).item()
        100
        """
        import polars as pl

        return pl.concat(self.sql_batches(query, parameters))

    def sql_batches(self, query: str, parameters: Parameters = None) -> Iterator["pl.DataFrame"]:
        """The same in pieces, for a result too large for memory. There is always at least one."""
        from .frames import to_frame

        with (
            self._snapshot() as source,
            snapshot.explained_errors(),
            snapshot.execute(partial(snapshot.connect, source), query, parameters) as result,
        ):
            yield from map(to_frame, snapshot.stream(result, _PIECE_ROWS))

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

    def views(self) -> list[View]:
        """Every view with its columns: the built-in ones, then those that extensions have added here."""
        from .dictionary import list_views

        with self._snapshot() as source:
            return [*list_views(), *(view for view in source.extension_views if not is_built_in(view.name))]

    def find(self, text: str) -> "pl.DataFrame":
        """The rows of `events` that fit a name, a region, a date, a year or an id, with the best match first.

        Case and accents do not matter, and a slip of the pen is forgiven. Words narrow each other down, as in
        "chile 2010". Among equal matches the largest earthquake comes first.

        >>> db.find("southern chlie 1993")["preferred_stf_id"].to_list()
        ['scardec:19930101_000000']
        """
        from .search import find

        return find(self._search_sql, text)

    def resolve(self, text: str) -> str:
        """The id of an STF, given that id, its earthquake's id, or a name that fits one earthquake.

        An earthquake stands for its preferred STF. Raises NotFoundError, with the candidates, for other text.

        >>> db.resolve("1993-01-01")
        'scardec:19930101_000000'
        """
        from .curves import held_ids
        from .search import resolve

        return self._read_each([text], held_ids, lambda unknown: resolve(self._search_sql, unknown))[0]

    def stf(self, stf_id: str) -> "StfRecord":
        """A stored STF, with its origin, flags and subfaults. It takes whatever `resolve` does."""
        return self.stfs([stf_id])[0]

    def stfs(self, ids: Iterable[str]) -> list["StfRecord"]:
        """Many stored STFs in one read, in the order given.

        `ids` may be a list, a frame's column, or rows of `events` or `stfs`.

        >>> [stf.origin.depth_km for stf in db.stfs(db.sql("FROM events ORDER BY origin_time LIMIT 3"))]
        [12.0, 25.0, 60.0]
        """
        from .curves import records_of

        return self._read_each(ids, records_of, self.resolve)

    def similar(self, stf: "str | Stf", n: int = 10, catalog: str | None = None) -> "pl.DataFrame":
        """The `n` STFs nearest in normalised shape to a stored one, given by its id, or to any other.

        >>> db.similar("scardec:19930101_000000", n=3)["shape_distance"].is_sorted()
        True
        """
        from .similar import nearest

        if isinstance(stf, str):
            record = self.stf(stf)
            return nearest(self.sql, record, record.stf_id, n, catalog)
        return nearest(self.sql, stf, None, n, catalog)

    def stack(
        self,
        ids: Iterable[str],
        of: Literal["rate", "spectrum"] = "rate",
        normalize_time: bool = True,
        normalize_size: bool = True,
        align: Literal["origin", "onset"] = "origin",
        quantiles: Sequence[float] = (0.25, 0.75),
        n_points: int = 301,
    ) -> "Stack":
        """Stored STFs on a common axis, as a matrix, with their median and quantiles.

        By default time is counted in centroid times and each STF has an area of 1 (Meier et al. 2017).

        Args:
            ids: Whatever `stfs` takes.
            of: Stack the moment rates, or their amplitude spectra.
            normalize_time: False keeps seconds, or hertz.
            normalize_size: False keeps N m/s, or N m, and leaves out relative STFs.
            align: Count time from each STF's origin, or from its first rise through 0.1% of its peak.
            quantiles: The levels, from 0 to 1, to give beside the median.
            n_points: The length of the axis.
        """
        from .stack import members_of, stack

        return stack(
            self._read_each(ids, members_of, self.resolve),
            of=of,
            normalize_time=normalize_time,
            normalize_size=normalize_size,
            align=align,
            quantiles=quantiles,
            n_points=n_points,
        )

    def _search_sql(self, query: str, texts: Mapping[str, str]) -> "pl.DataFrame":
        """As `sql`, with a text for each `$name`, but without loading pandas or Arrow.

        DuckDB imports pandas to bind a parameter, which takes longer than a whole search. So the texts go in
        as quoted literals, and Polars takes the rows directly.
        """
        import polars as pl

        filled = re.sub(r"\$(\w+)", lambda name: literal(texts[name[1]].replace("\0", " ")), query)
        with (
            self._snapshot() as source,
            snapshot.explained_errors(),
            snapshot.connect(source, needed_by(query)) as connection,
        ):
            return pl.DataFrame(connection.sql(filled))

    def _read_each(
        self,
        ids: Iterable[str],
        read: Callable[["Batch", Sequence[str]], dict[str, _Read]],
        resolve: Callable[[str], str],
    ) -> list[_Read]:
        """What `read` gives for each id. Text that is no STF's id goes through `resolve`."""
        from .curves import id_list, read_batches

        def held(wanted: Sequence[str]) -> dict[str, _Read]:
            with self._batches({stf_id.partition(":")[0] for stf_id in wanted}) as batches:
                return read_batches(batches, wanted, read)

        asked = id_list(ids)
        found = held(asked)
        if resolved := {text: resolve(text) for text in dict.fromkeys(asked) if text not in found}:
            found |= held(list(resolved.values()))
        return [found[resolved.get(text, text)] for text in asked]
