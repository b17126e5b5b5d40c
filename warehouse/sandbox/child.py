"""The process that runs one guarded query: a request on standard input, the result on standard output."""

import io
import json
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import duckdb
import pyarrow as pa

from ..errors import QueryError, WarehouseError
from ..query import views
from ..store import snapshot
from ..store.locks import Pin
from ..store.manifest import read_manifest
from .grammar import require_read_only
from .process import THREADS, answer_parent
from .request import Request

_BATCH_ROWS = 50_000


def _locked_connection(request: Request, names: views.Names) -> duckdb.DuckDBPyConnection:
    root = Path(request.root)
    connection = duckdb.connect(":memory:", config={"threads": THREADS})
    snapshot.prepare(connection, snapshot.table_source(read_manifest(root), lambda p: root / p.path), names)
    folders = f"{views.literal(str(root / 'tables'))}, {snapshot.path_literal(root / 'tables')}"
    connection.execute(f"""
        SET memory_limit = '{request.memory_bytes // 2} B';
        SET temp_directory = '';
        SET autoinstall_known_extensions = false;
        SET autoload_known_extensions = false;
        SET python_enable_replacements = false;
        SET allowed_directories = [{folders}];
        SET enable_external_access = false;
        SET lock_configuration = true;
    """)
    return connection


def _answer(request: Request) -> bytes:
    require_read_only(request.query)
    with (
        closing(Pin(Path(request.root))),
        snapshot.explained_errors(),
        snapshot.execute(lambda names: _locked_connection(request, names), request.query, None) as result,
    ):
        sink = io.BytesIO()
        tables = _within(snapshot.stream(result, _BATCH_ROWS), request, sink)
        if request.to == "arrow":
            table = pa.concat_tables(tables)
            with pa.ipc.new_stream(sink, table.schema) as writer:
                writer.write_table(table)
        else:
            from ..export.tables import WRITERS
            from ..query.frames import to_frame

            WRITERS[request.to](map(to_frame, tables), sink)
        return sink.getvalue()


def _within(tables: Iterator[pa.Table], request: Request, sink: io.BytesIO) -> Iterator[pa.Table]:
    """The result up to the cap on rows. Passing the cap on bytes is an error, so nothing is cut silently."""
    rows_left, held = request.max_rows, 0
    for table in tables:
        piece = table.slice(0, rows_left)
        yield piece
        held += piece.nbytes
        if (held if request.to == "arrow" else sink.tell()) > request.max_bytes:
            raise QueryError(
                f"The result is larger than {request.max_bytes // 2**20} MB. Select less, or use "
                "`stfdb sql -o FILE`, which has no limit."
            )
        if rows_left is not None and not (rows_left := rows_left - piece.num_rows):
            return


def _answer_json(request: bytes) -> bytes:
    try:
        return _answer(Request(**json.loads(request)))
    except WarehouseError as error:
        if "Out of Memory" in str(error) or "bad_alloc" in str(error):
            raise MemoryError from None
        raise


if __name__ == "__main__":
    answer_parent(_answer_json)
