"""One state of the warehouse, as the `stored` tables of a DuckDB connection."""

import json
import os
import re
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import duckdb

from .. import schema
from ..errors import QueryError
from ..query import views
from .manifest import Manifest, Part, plain

if TYPE_CHECKING:
    import pyarrow as pa

Parameters = Sequence[Any] | Mapping[str, Any] | None
Result = duckdb.DuckDBPyConnection | duckdb.DuckDBPyRelation

# A thread of DuckDB that fails stops the others. About once in 100 times, a stream then reports the stop and
# not the failure, and only running the query again can tell the cause.
_LOST_CAUSE = "INTERRUPT Error"
_RETRY_ROWS = 100_000


def table_source(manifest: Manifest, locate: Callable[[Part], Path]) -> views.TableSource:
    """Read exactly the manifest's files, whatever else lies beside them."""

    def rows(connection: duckdb.DuckDBPyConnection, table: str) -> str | None:
        if table == "files":
            return _list_files(connection, manifest)
        is_extension = table not in schema.tables()  # only its files know its columns, even if empty
        if not (parts := [part for part in manifest.of(table) if part.rows or is_extension]):
            return None
        # The partition values are in the files too, so a folder with "=" in its name means nothing.
        files = f"[{', '.join(path_literal(locate(part)) for part in parts)}], hive_partitioning = false"
        if is_extension or all(part.n_columns == len(schema.tables()[table].columns) for part in parts):
            return f"read_parquet({files})"
        return f"(FROM read_parquet({files}, union_by_name = true) UNION ALL BY NAME {views.no_rows(table)})"

    return views.TableSource(rows, manifest.extension_views())


def connect(source: views.TableSource, names: views.Names) -> duckdb.DuckDBPyConnection:
    """A new in-memory connection with the named views, or with all of them."""
    connection = duckdb.connect(":memory:")
    prepare(connection, source, names)
    return connection


def prepare(connection: duckdb.DuckDBPyConnection, source: views.TableSource, names: views.Names) -> None:
    """Give an empty connection its settings and views."""
    # A large sort spills to the system's temporary folder, and not to wherever the user happens to be.
    spill = views.literal(str(Path(os.environ.get("TMPDIR") or "/tmp", f"stfdb-{uuid.uuid4().hex}")))
    connection.execute(f"""
        SET TimeZone = 'UTC';
        SET temp_directory = {spill};
        SET parquet_metadata_cache = true;
    """)
    # In a notebook without ipywidgets, DuckDB draws no bar, and refuses even to turn it off.
    with suppress(duckdb.InvalidInputException):
        connection.execute("SET enable_progress_bar = false")
    views.create_views(connection, source, names)


def run(connection: duckdb.DuckDBPyConnection, query: str, parameters: Parameters) -> Result:
    """A result that is read piece by piece. That takes `execute` in DuckDB 1, and `sql` from DuckDB 2 on."""
    if duckdb.__version__.startswith("1."):
        return connection.execute(query, parameters)
    return connection.sql(query, params=parameters)


@contextmanager
def execute(
    connect: Callable[[views.Names], duckdb.DuckDBPyConnection], query: str, parameters: Parameters
) -> Iterator[Result]:
    """Run a query with only the views that it names: binding them all takes longer than most queries do."""
    if isinstance(parameters, Mapping):
        parameters = {name: plain(value) for name, value in parameters.items()}
    elif parameters is not None:
        parameters = [plain(value) for value in parameters]
    if views.is_blank(query):
        raise QueryError("The query is empty.")
    result = None
    if (needed := views.needed_by(query)) is not None:
        with suppress(duckdb.CatalogException):
            result = run(connection := connect(needed), query, parameters)
    if result is None:  # with every view, DuckDB can suggest any of them for a mistyped one
        result = run(connection := connect(None), query, parameters)
    with connection:
        try:
            yield result
        except duckdb.Error as error:
            if str(error).startswith(_LOST_CAUSE):
                with connect(None) as again:
                    deque(stream(run(again, query, parameters), _RETRY_ROWS), maxlen=0)
            raise


def stream(result: Result, rows: int) -> Iterator["pa.Table"]:
    """A result in pieces of at most `rows`. There is at least one."""
    import pyarrow as pa

    reader = result.to_arrow_reader(rows)
    is_empty = True
    try:
        for batch in reader:
            is_empty = False
            yield pa.Table.from_batches([batch])
    except (OSError, pa.ArrowException) as error:  # DuckDB's own, once the stream has started
        raise duckdb.Error(str(error)) from error
    if is_empty:
        yield pa.Table.from_batches([], reader.schema)


@contextmanager
def explained_errors() -> Iterator[None]:
    """Turn DuckDB's errors into ours, and say what to do when the fault is in a stored file."""
    try:
        yield
    except duckdb.Error as error:
        message = str(error)
        if re.search(r"part-[0-9a-f]+\.parquet", message.partition("\n\nLINE")[0]):
            first_line = message.partition("\n")[0]
            message = f"{first_line}\nA file of the warehouse is damaged. Run `stfdb check`."
        raise QueryError(message) from error


def path_literal(path: Path) -> str:
    """A path as SQL, with the characters that DuckDB would expand escaped."""
    return views.literal(re.sub(r"[*?\[]", r"[\g<0>]", str(path)))


def _list_files(connection: duckdb.DuckDBPyConnection, manifest: Manifest) -> str:
    names = schema.tables()["files"].columns
    recipes = {name: json.dumps(value, sort_keys=True) for name, value in manifest.recipes.items()}
    rows = [
        (p.table, p.path, p.rows, p.bytes, p.sha256, p.product or None, recipes.get(p.recipe), p.code_version)
        for p in manifest.parts
    ]
    listed = views.select_rows([dict(zip(names, row, strict=True)) for row in rows], names)
    connection.execute(f"CREATE TABLE stored.file_list AS {listed}")
    return "stored.file_list"
