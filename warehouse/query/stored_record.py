"""The record of a stored STF, which unpacks its description only when that is asked for."""

from dataclasses import fields
from functools import cached_property, partial
from typing import Any, Self

import polars as pl

from stfdb.ingest.account import Account
from stfdb.ingest.records import Origin, Source, StfRecord, Subfaults
from stfdb.transforms.stf import Floats

from ..schema.records import origin_of, sources_of


class StoredRecord(StfRecord):
    """An `StfRecord` in every way. Unpacking a catalog would take ten times as long as reading it."""

    _rows: pl.DataFrame  # of `stored.stfs`, shared with other records
    _index: int
    _cells: pl.DataFrame | None

    @classmethod
    def of(
        cls,
        stf_id: str,
        samples: tuple[Floats, Floats],
        rows: pl.DataFrame,
        index: int,
        cells: pl.DataFrame | None,
    ) -> Self:
        """The STF in one of the rows, with its subfaults. Its samples were checked when they were stored."""
        record = object.__new__(cls)
        values = vars(record)
        values["time_s"], values["moment_rate_nm_s"] = samples
        values["catalog"], _, values["name"] = stf_id.partition(":")
        values["_rows"], values["_index"], values["_cells"] = rows, index, cells
        return record

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle is a plain record, without the other STFs' rows."""
        return partial(StfRecord, **{field.name: getattr(self, field.name) for field in fields(self)}), ()

    @cached_property
    def _row(self) -> dict[str, Any]:
        return self._rows.row(self._index, named=True)

    @cached_property
    def origin(self) -> Origin:
        return origin_of(self._row)

    @cached_property
    def flags(self) -> tuple[str, ...]:
        return tuple(self._row["flags"])

    @cached_property
    def sources(self) -> tuple[Source, ...]:
        return sources_of(self._row)

    @cached_property
    def account(self) -> Account:
        return Account.from_json(self._row.get("account_json"))

    @cached_property
    def subfaults(self) -> Subfaults | None:
        if (cells := self._cells) is None:
            return None
        return Subfaults(*(cells[f.name].cast(pl.Float64).to_numpy(writable=True) for f in fields(Subfaults)))
