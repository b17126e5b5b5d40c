"""The warehouse as the pages see it: answers are shared by all visitors until its rows change."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, lru_cache
from pathlib import Path

import polars as pl

import stfdb
from stfdb.transforms import DEFAULT_METHODS

_LIVE_JOBS = threading.BoundedSemaphore(2)
_WAIT_S = 30


class Answers:
    """A database that remembers its latest results. `sql(query, *parameters)` gives a shared frame."""

    def __init__(self, database: stfdb.Database) -> None:
        @lru_cache(maxsize=256)
        def sql(query: str, *parameters: str | float) -> pl.DataFrame:
            return database.sql(query, parameters)

        self.sql = sql


class Snapshot(Answers):
    """One state of the warehouse."""

    def __init__(self, db: stfdb.Warehouse, state: str) -> None:
        super().__init__(db)
        self.db, self.state = db, state
        self.find = lru_cache(maxsize=32)(db.find)
        self.resolve = lru_cache(maxsize=1024)(db.resolve)

    @cached_property
    def catalogs(self) -> list[str]:
        """The catalogs that hold STFs, SCARDEC first and then the largest."""
        query = "SELECT catalog FROM catalogs ORDER BY catalog <> 'scardec', n_stfs DESC, catalog"
        return self.sql(query)["catalog"].to_list()

    @cached_property
    def has_settings(self) -> bool:
        """Whether any STF's tectonic setting is known."""
        return bool(self.sql("SELECT count(setting) FROM stfs").item())

    @cached_property
    def methods(self) -> dict[str, stfdb.Method]:
        """The stored methods, the published Gaussian one first."""
        names = self.sql("SELECT method FROM methods ORDER BY method <> 'gaussian', method")["method"]
        return {name: self.db.method(name) for name in names} or dict(DEFAULT_METHODS)


def current() -> Snapshot | None:
    """The warehouse as it is now, or None if there is none yet."""
    db = stfdb.Warehouse()
    try:
        return _snapshot(db.path, db.state)
    except stfdb.NoWarehouseError:
        return None


def state() -> str:
    """A token that changes with the rows, and when a warehouse appears, breaks or is mended."""
    try:
        return stfdb.Warehouse().state
    except stfdb.WarehouseError as error:
        return str(error)


@lru_cache(maxsize=1)
def _snapshot(path: Path, state: str) -> Snapshot:
    return Snapshot(stfdb.Warehouse(path), state)


@contextmanager
def live_job() -> Iterator[None]:
    """A turn at heavy work. Two run at once, so that the server always has time for its pages."""
    if not _LIVE_JOBS.acquire(timeout=_WAIT_S):
        raise stfdb.WarehouseError("The server is busy with other uploads and ruptures. Try again shortly.")
    try:
        yield
    finally:
        _LIVE_JOBS.release()


def literal(value: str) -> str:
    """Text as an SQL string, for queries that are shown as well as run."""
    return "'" + value.replace("'", "''").replace("\0", "") + "'"
