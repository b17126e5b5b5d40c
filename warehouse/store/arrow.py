"""Arrow tables that have a stored table's schema."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from stfdb.transforms.stf import Ints

from .. import schema

TYPES: dict[str, pa.DataType] = {
    "BIGINT": pa.int64(),
    "BOOLEAN": pa.bool_(),
    "DATE": pa.date32(),
    "DOUBLE": pa.float64(),
    "DOUBLE[]": pa.list_(pa.field("element", pa.float64())),
    "TIMESTAMP": pa.timestamp("us"),
    "VARCHAR": pa.string(),
    "VARCHAR[]": pa.list_(pa.field("element", pa.string())),
}


@cache
def arrow_schema(table: str) -> pa.Schema:
    """A table's schema, with each column's unit and meaning as field metadata."""
    return schema_of(schema.columns()[name] for name in schema.tables()[table].columns)


def schema_of(columns: Iterable[schema.Column]) -> pa.Schema:
    return pa.schema(
        pa.field(c.name, TYPES[c.type], metadata={"unit": c.unit or "", "meaning": c.meaning})
        for c in columns
    )


def from_columns(table: str | pa.Schema, columns: Mapping[str, Any]) -> pa.Table:
    """Take a table's columns from a mapping. A scalar is repeated; NaN and infinity become NULL."""
    fields = arrow_schema(table) if isinstance(table, str) else table
    values = [columns[name] for name in fields.names]
    length = next(len(value) for value in values if not _is_scalar(value))
    arrays = [_array(value, field.type, length) for value, field in zip(values, fields, strict=True)]
    return pa.Table.from_arrays(arrays, schema=fields)


def from_rows(table: str, rows: Sequence[Mapping[str, Any]]) -> pa.Table:
    """Take a table's columns from rows."""
    names = schema.tables()[table].columns
    return from_columns(table, {name: [row[name] for row in rows] for name in names})


def fields_of(result: Any) -> dict[str, Any]:
    """A dataclass's fields by name, without the copies that `dataclasses.asdict` makes."""
    return {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}


def ids_at(ids: Sequence[str], index: Ints) -> "pa.Array[Any]":
    """The id of each row, given the position of its owner."""
    return pa.array(ids, pa.string()).take(index)


def repeat_ids(ids: Sequence[str], counts: Sequence[int] | Ints) -> "pa.Array[Any]":
    """The id of each row, given how many rows each owner has."""
    return ids_at(ids, np.repeat(np.arange(len(ids)), counts))


def _is_scalar(value: object) -> bool:
    return value is None or isinstance(value, str | int | float)


def _array(value: Any, kind: pa.DataType, length: int) -> "pa.Array[Any]":
    if _is_scalar(value):
        return pa.array([value], kind).take(np.zeros(length, np.int32))
    if isinstance(value, pa.Array):
        return value.cast(kind)
    if kind == pa.float64() or (isinstance(value, np.ndarray) and value.dtype.kind == "f"):
        numbers = np.asarray(value, dtype=np.float64)
        return pa.array(numbers, mask=~np.isfinite(numbers)).cast(kind)
    return pa.array(value, kind)
