"""What a product is, and the chunk of STFs that it works on."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stfdb.ingest.records import StfRecord
from stfdb.transforms import Method, StfBatch, decompose_batch
from stfdb.transforms.extensions import warn_of_extension
from stfdb.transforms.subevents.results import BatchDecomposition

from .. import schema
from ..errors import WarehouseError
from ..schema import Column, View
from ..schema.records import floats, origin_of, to_record
from ..schema.relative import without_sizes
from ..store.arrow import TYPES, fields_of, from_columns, ids_at, schema_of

ENTRY_POINTS = "stfdb.products"
_SQL_NAME = re.compile(r"[a-z][a-z0-9_]{0,62}")

Tables = dict[str, pa.Table]
Row = Mapping[str, Any]
RowsOf = Callable[[StfRecord], Row | Iterable[Row] | None]


@dataclass
class Chunk:
    """Some STFs of one catalog, or runs of one ensemble: one task for a worker."""

    group: str
    members: pa.Table  # their rows of `stfs` or `simulations`
    curves: StfBatch
    extras: Tables  # their subfaults or true subevents, if the batch has any
    _decompositions: dict[Method, BatchDecomposition] = field(default_factory=dict)

    @cached_property
    def ids(self) -> list[str]:
        return [str(member) for member in self.members.column(0).to_pylist()]

    def decomposition(self, method: Method) -> BatchDecomposition:
        """The STFs' decomposition, computed once however many products ask."""
        if method not in self._decompositions:
            self._decompositions[method] = decompose_batch(self.curves, method)
        return self._decompositions[method]

    def records(self) -> Iterator[StfRecord]:
        """Each STF as `Warehouse.stf` gives it."""
        samples = pa.table({"time_s": self.curves.time_s, "moment_rate_nm_s": self.curves.moment_rate_nm_s})
        offsets, cells = self.curves.offsets.tolist(), self.extras.get("subfaults")
        for row, start, end in zip(self.members.to_pylist(), offsets[:-1], offsets[1:], strict=True):
            own = pa.table({}) if cells is None else cells.filter(pc.field("stf_id") == row["stf_id"])
            yield to_record(row, samples.slice(start, end - start), own, origin_of(row))

    def table(self, name: str, result: Any = None, **more: Any) -> pa.Table:
        """A stored table from a transform's columns: one row per member, unless they have a `stf_index`."""
        columns = (fields_of(result) if result is not None else {}) | more
        index = columns.get("stf_index", np.arange(len(self.ids)))
        table = schema.tables()[name]
        return from_columns(
            name, columns | {table.key[0]: ids_at(self.ids, index), str(table.group): self.group}
        )


@dataclass(frozen=True)
class Product:
    """A stored result: rows that are derived from each batch that has the table `needs`.

    They are derived again when `parameters` change, so raise the `version` there with the code's results.
    With `is_optional` among them, the product may be out of reach, and rows that are stored then stay.
    Another package makes its products with `Product.per_stf`.
    """

    name: str
    needs: str
    parameters: Mapping[str, Any]
    compute: Callable[[Chunk], Tables]
    method: str = ""

    @property
    def is_optional(self) -> bool:
        return bool(self.parameters.get("is_optional"))

    @property
    def view(self) -> View | None:
        """The view that the product brings with it. The built-in products' views are in `sql/`."""
        return View.of(self.parameters["view"]) if "view" in self.parameters else None

    @classmethod
    def per_stf(
        cls, name: str, rows_of: RowsOf, columns: Sequence[Column], description: str, version: int = 1
    ) -> "Product":
        """A view called `name`, with the rows that a function gives for each stored STF.

        `rows_of(stf)` returns a dictionary with a value for each of `columns`, a list of such dictionaries,
        or None where it does not apply. The view starts with `stf_id` and `catalog`. NaN is stored as NULL.
        Raise `version` when the function's results change, and the next build derives the rows again.

        >>> peak = Column("peak_share", "DOUBLE", "Time of the peak over the duration")
        >>> def peak_share(stf):
        ...     return {"peak_share": stf.time_s[stf.moment_rate_nm_s.argmax()] / stf.duration_s}
        >>> Product.per_stf("peak_shares", peak_share, [peak], "One row per STF: how early it peaks.").name
        'peak_shares'
        """
        view = View(name, description, (schema.columns()["stf_id"], schema.columns()["catalog"], *columns))
        names = [column.name for column in view.columns]
        if bad := [each for each in (name, *names) if not _SQL_NAME.fullmatch(each) or names.count(each) > 1]:
            raise WarehouseError(f"{bad[0]!r} is given twice, or is not made of small letters, digits and _.")
        if unknown := [column.type for column in columns if column.type not in TYPES]:
            raise WarehouseError(f"{unknown[0]!r} is not a column's type. Use {', '.join(TYPES)}.")
        parameters = {"version": version, "is_optional": True, "view": asdict(view)}
        return cls(name, "stfs", parameters, partial(_per_stf, view, rows_of))


def compute(task: tuple[Chunk, Sequence[Product]]) -> list[Tables | Exception]:
    """Each product's tables for one chunk, or why an extension's failed. This is what a worker runs."""
    chunk, products = task
    return [_attempt(product, chunk) for product in products]


def joined(product: Product, pieces: Sequence[Tables | Exception]) -> Tables:
    """A product's tables over several chunks. If it failed on one there are none, and a warning says why."""
    whole = []
    for piece in pieces:
        if isinstance(piece, Exception):
            warn_of_extension(product.name, ENTRY_POINTS, piece)
            return {}
        whole.append(piece)
    return {name: pa.concat_tables(piece[name] for piece in whole) for name in whole[0]}


def curves_of(members: pa.Table, samples: pa.Table) -> StfBatch:
    """A batch's samples as arrays. They are stored member by member, in the members' order."""
    offsets = np.concatenate([[0], np.cumsum(members["n_samples"].to_numpy())]).astype(np.int64)
    return StfBatch(floats(samples, "time_s"), floats(samples, samples.column_names[-1]), offsets)


def _attempt(product: Product, chunk: Chunk) -> Tables | Exception:
    try:
        tables = product.compute(chunk)
    except Exception as error:
        if product.view is None:  # a fault of ours must not pass for a warning
            raise
        return error
    if "stf_id" not in chunk.members.column_names[:1]:
        return tables
    return {name: without_sizes(rows, chunk.members) for name, rows in tables.items()}


def _per_stf(view: View, rows_of: RowsOf, chunk: Chunk) -> Tables:
    fields = schema_of(view.columns)
    rows = []
    for stf in chunk.records():
        try:
            found = rows_of(stf)
            for row in [found] if isinstance(found, Mapping) else found or ():
                if set(row) != set(fields.names[2:]):
                    raise ValueError(f"it gave the columns {list(row)}, not {fields.names[2:]}")
                rows.append({"stf_id": stf.stf_id, "catalog": stf.catalog, **row})
        except (Exception, SystemExit) as error:
            raise RuntimeError(f"it failed on {stf.stf_id} with {type(error).__name__}: {error}") from error
    columns = {name: [row[name] for row in rows] for name in fields.names}
    return {schema.EXTENSION_PREFIX + view.name: from_columns(fields, columns)}
