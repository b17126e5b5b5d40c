"""What a derivation is, and what it works on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from stfdb.transforms import Method, StfBatch, decompose_batch
from stfdb.transforms.subevents.results import BatchDecomposition

from .. import schema
from ..schema.records import floats
from ..store.arrow import fields_of, from_columns, ids_at

Tables = dict[str, pa.Table]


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
    """Rows derived from each batch that has the table `needs`.

    They are derived again when `parameters` change, so raise the `version` there with the code's results.
    """

    name: str
    needs: str
    parameters: Mapping[str, Any]
    compute: Callable[[Chunk], Tables]
    method: str = ""


def compute(task: tuple[Chunk, Sequence[Product]]) -> list[Tables]:
    """Each product's tables for one chunk. This is what a worker runs."""
    chunk, products = task
    return [product.compute(chunk) for product in products]


def curves_of(members: pa.Table, samples: pa.Table) -> StfBatch:
    """A batch's samples as arrays. They are stored member by member, in the members' order."""
    offsets = np.concatenate([[0], np.cumsum(members["n_samples"].to_numpy())]).astype(np.int64)
    return StfBatch(floats(samples, "time_s"), floats(samples, samples.column_names[-1]), offsets)
