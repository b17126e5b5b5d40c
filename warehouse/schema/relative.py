"""Relative STFs, whose moment is unknown. Their samples have unit area, and no size is derived from that."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

_UNITS_OF_SIZE = (b"N m", b"N m/s", b"J", b"Pa", b"MPa")


def without_sizes(rows: pa.Table, stfs: pa.Table) -> pa.Table:
    """The rows with NULL for each moment, rate, energy, stress and magnitude of a relative STF.

    `stfs` are the STFs' own rows, whose flags say which are relative. A column is known by its unit, so the
    rule holds for every product. What a catalog's header states is kept.
    """
    flags = stfs["flags"].combine_chunks()
    owners = pc.list_parent_indices(flags).filter(pc.equal(pc.list_flatten(flags), pa.scalar("relative")))
    if not len(owners):
        return rows
    is_relative = pc.is_in(rows["stf_id"], stfs["stf_id"].combine_chunks().take(owners))
    for index, field in enumerate(rows.schema):
        if _is_size(field):
            rows = rows.set_column(index, field, pc.if_else(is_relative, None, rows[field.name]))
    return rows


def _is_size(field: "pa.Field[Any]") -> bool:
    is_magnitude = field.name.rpartition("_")[2] == "mw"
    has_size = is_magnitude or (field.metadata or {}).get(b"unit") in _UNITS_OF_SIZE
    return has_size and not field.name.startswith("catalog_")
