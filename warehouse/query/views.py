"""The SQL files, and how they become views on a DuckDB connection."""

import csv
import json
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from graphlib import TopologicalSorter
from itertools import takewhile
from pathlib import Path

import duckdb

import stfdb.sql

from .. import schema

# The views, macros and stored tables to create; None stands for all of them.
Names = Collection[str] | None

_FOLDER = Path(stfdb.sql.__file__).parent
_INTROSPECTION = re.compile(r"\b(information_schema|duckdb_\w+|pg_\w+|sqlite_\w+|show|pragma)\b", re.I)
_STRING_OR_COMMENT = re.compile(r"""('[^']*')|--[^\n]*|/\*.*?\*/""", re.DOTALL)
_WORD = re.compile(r"(?:stored\.|claims\.|lists\.)?\w+")


@dataclass(frozen=True)
class TableSource:
    """Where the stored tables' rows are, and which views extensions have added to the built-in ones.

    `rows` gives the FROM clause of a table on a connection, or None if the table has no rows.
    """

    rows: Callable[[duckdb.DuckDBPyConnection, str], str | None]
    extension_views: Sequence[schema.View] = ()


NO_TABLES = TableSource(lambda connection, table: None)


@dataclass(frozen=True)
class Query:
    """A `.sql` file: a view, a macro, a check or an example. Its opening comment describes it."""

    name: str
    description: str
    text: str


@cache
def queries(folder: str) -> dict[str, Query]:
    """The files of one folder of `sql/` and of its subfolders, by name."""
    found = {}
    for path in sorted((_FOLDER / folder).rglob("*.sql"), key=lambda path: path.stem):
        text = path.read_text(encoding="utf-8")
        comment = takewhile(lambda line: line.startswith("--"), text.splitlines())
        found[path.stem] = Query(path.stem, " ".join(line[2:].strip() for line in comment), text)
    return found


def literal(text: str) -> str:
    """A string as SQL, for the statements that take no parameters."""
    return "'" + text.replace("'", "''") + "'"


def is_blank(query: str) -> bool:
    """Whether a query holds nothing but comments."""
    return not _STRING_OR_COMMENT.sub(lambda match: match[1] or "", query).replace(";", "").strip()


def needed_by(query: str) -> Names:
    """The names that a query may refer to, or None if it may look at everything."""
    query = _STRING_OR_COMMENT.sub(lambda match: match[1] or " ", query)
    words = _words(query)  # a string can name a view too, as in query_table('stfs')
    if _INTROSPECTION.search(_STRING_OR_COMMENT.sub(" ", query)):
        return None
    return words


def create_views(connection: duckdb.DuckDBPyConnection, source: TableSource, names: Names) -> None:
    """Create the named views and macros and what they stand on; with None, all of them, with comments."""
    connection.execute("CREATE SCHEMA stored; CREATE SCHEMA claims; CREATE SCHEMA lists")
    statements = _statements()
    everything = {*(f"stored.{table}" for table in schema.tables()), *statements}
    needs: dict[str, list[str]] = {}
    waiting = sorted(everything if names is None else everything.intersection(names))
    while waiting:
        if (name := waiting.pop()) not in needs:
            needs[name] = [word for word in _mentions(name) if word in everything and word != name]
            waiting += needs[name]
    for name in TopologicalSorter(needs).static_order():
        if name in statements:
            connection.execute(statements[name])
        else:
            select = _select_stored(connection, source, name.removeprefix("stored."))
            connection.execute(f"CREATE VIEW {name} AS {select}")
    if names is None:
        _comment(connection)
    for view in source.extension_views:
        if names is None or {view.name, f"stored.{schema.EXTENSION_PREFIX}{view.name}"}.intersection(names):
            _create_extension_view(connection, source, view)


def is_built_in(name: str) -> bool:
    """Whether a view or a macro of ours has this name."""
    return name in _statements()


def _create_extension_view(
    connection: duckdb.DuckDBPyConnection, source: TableSource, view: schema.View
) -> None:
    table = schema.EXTENSION_PREFIX + view.name
    connection.execute(f"CREATE VIEW stored.{_quoted(table)} AS FROM {source.rows(connection, table)}")
    if not is_built_in(view.name):  # a later release may have taken the name
        name = _quoted(view.name)
        connection.execute(f"CREATE VIEW {name} AS FROM stored.{_quoted(table)}")
        connection.execute(f"COMMENT ON VIEW {name} IS {literal(view.description)}")
        for column in view.columns:
            connection.execute(
                f"COMMENT ON COLUMN {name}.{_quoted(column.name)} IS {literal(column.comment)}"
            )


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@cache
def _statements() -> dict[str, str]:
    """The statement that creates each macro and view. `claims/`, `helpers/` and `lists/` are private."""
    selects = queries("views") | {f"claims.{name}": query for name, query in queries("claims").items()}
    macros = {name: macro.text for name, macro in (queries("macros") | queries("helpers")).items()}
    texts = {name: query.text for name, query in selects.items()}
    texts |= {f"lists.{path.stem}": _select_listed(path) for path in (_FOLDER / "lists").glob("*.csv")}
    return macros | {name: f"CREATE VIEW {name} AS\n{text}" for name, text in texts.items()}


def _select_listed(path: Path) -> str:
    """A CSV file's rows, written into the query, since the SQL page's connection may open no such file."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    return select_rows(rows, rows[0])


def select_rows(rows: Sequence[Mapping[str, object]], names: Iterable[str]) -> str:
    """A query that gives these rows, with each column's type from the dictionary of columns."""
    structure = json.dumps([{name: schema.columns()[name].type for name in names}])
    return f"SELECT unnest(from_json({literal(json.dumps(rows))}, {literal(structure)}), recursive := true)"


@cache
def _mentions(name: str) -> list[str]:
    return _words(_STRING_OR_COMMENT.sub(" ", _statements().get(name, "")))


def _words(text: str) -> list[str]:
    return list(dict.fromkeys(_WORD.findall(text.lower())))


def _select_stored(connection: duckdb.DuckDBPyConnection, source: TableSource, table: str) -> str:
    if rows := source.rows(connection, table):
        return f"SELECT {', '.join(map(_quoted, schema.tables()[table].columns))} FROM {rows}"
    return no_rows(table)


def no_rows(table: str) -> str:
    """A query that has a stored table's columns, and no rows."""
    names = schema.tables()[table].columns
    nulls = ", ".join(f'NULL::{schema.columns()[name].type} AS "{name}"' for name in names)
    return f"SELECT {nulls} WHERE false"


def _comment(connection: duckdb.DuckDBPyConnection) -> None:
    statements = [f"COMMENT ON VIEW {v.name} IS {literal(v.description)}" for v in queries("views").values()]
    for view, name in view_columns(connection):
        if column := schema.columns().get(name):
            statements.append(f'COMMENT ON COLUMN {view}."{name}" IS {literal(column.comment)}')
    connection.execute(";".join(["BEGIN", *statements, "COMMIT"]))


def view_columns(connection: duckdb.DuckDBPyConnection) -> list[tuple[str, str]]:
    """Each view's name with each of its columns, in order."""
    return connection.execute(
        "SELECT table_name, column_name FROM duckdb_columns() "
        "WHERE schema_name = 'main' AND NOT internal ORDER BY table_name, column_index"
    ).fetchall()
