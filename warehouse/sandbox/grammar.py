"""Accept one statement that only reads, judged by DuckDB's own parse tree."""

import json
import re
from collections.abc import Iterator
from typing import Any

import duckdb

from ..errors import QueryError
from ..query import views

_NODE_TYPES = frozenset(
    """
    SELECT_NODE SET_OPERATION_NODE CTE_NODE RECURSIVE_CTE_NODE
    BASE_TABLE JOIN SUBQUERY TABLE_FUNCTION EXPRESSION_LIST EMPTY PIVOT SHOW_REF
    ORDER_MODIFIER LIMIT_MODIFIER LIMIT_PERCENT_MODIFIER DISTINCT_MODIFIER ORDER_DEFAULT ASCENDING DESCENDING
    """.split()  # noqa: SIM905
)
_TABLE_FUNCTIONS = frozenset({"range", "generate_series", "unnest", "duckdb_columns", "duckdb_views"})
_ONLY_READS = "Only one SELECT statement is allowed here."


def require_read_only(query: str) -> None:
    """Raise QueryError unless the query is a single SELECT over the views."""
    with duckdb.connect(":memory:", config={"threads": 1}) as connection:
        ((text,),) = connection.execute(f"SELECT json_serialize_sql({views.literal(query)})").fetchall()
    try:
        tree = json.loads(text)
    except RecursionError:
        raise QueryError("The query is nested too deeply.") from None
    if tree["error"]:
        is_syntax = tree["error_type"] == "parser"
        raise QueryError(f"Parser Error: {tree['error_message']}" if is_syntax else _ONLY_READS)
    if len(tree["statements"]) != 1:
        raise QueryError(_ONLY_READS if tree["statements"] else "The query is empty.")
    for node in _nodes(tree):
        _check(node)


def _nodes(tree: Any) -> Iterator[dict[str, Any]]:
    waiting = [tree]
    while waiting:
        if isinstance(item := waiting.pop(), dict):
            yield item
            waiting += item.values()
        elif isinstance(item, list):
            waiting += item


def _check(node: dict[str, Any]) -> None:
    kind = node.get("type")
    if "class" in node or not isinstance(kind, str) or kind.endswith("_TYPE_INFO"):
        return  # an expression or a data type; a query inside one is a node of its own
    if kind not in _NODE_TYPES:
        raise QueryError(f"{_ONLY_READS} This one holds a {kind}.")
    if kind == "TABLE_FUNCTION":
        name = str(node["function"].get("function_name", "")).lower()
        if name not in _TABLE_FUNCTIONS and name not in views.queries("macros"):
            allowed = ", ".join(sorted(_TABLE_FUNCTIONS))
            raise QueryError(f"The table function {name} is not allowed here. These are: {allowed}.")
    if kind == "BASE_TABLE" and re.search(r"[./\\]", node["table_name"]):
        raise QueryError("Files cannot be read here, only the views.")
