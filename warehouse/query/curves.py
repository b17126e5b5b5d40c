"""Stored STFs read straight from their batches, which is many times faster than through SQL."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np
import polars as pl

from stfdb.ingest.records import StfRecord
from stfdb.transforms.stf import Floats, StfBatch

from ..errors import QueryError, WarehouseError
from ..store.manifest import Manifest
from .stored_record import StoredRecord

# The tables `stfs`, `stf_samples` and, if there are any, `subfaults` of one batch.
Batch = Mapping[str, pl.LazyFrame]
Samples = tuple[Floats, Floats]
Read = TypeVar("Read")


def scan_batches(root: Path, manifest: Manifest, catalogs: Collection[str]) -> list[Batch]:
    """The batches of some catalogs of a warehouse, not yet read."""
    return [
        {
            part.table: pl.scan_parquet(root / part.path, glob=False, hive_partitioning=False)
            for part in parts
            if part.table in ("stfs", "stf_samples", "subfaults")
        }
        for parts in manifest.batches().values()
        if any(part.table == "stfs" and part.group in catalogs for part in parts)
    ]


def id_list(ids: Iterable[str] | pl.DataFrame) -> list[str]:
    """Ids as a list. One id stands for a list of one, and rows of a view for their STFs."""
    if isinstance(ids, pl.DataFrame):
        column = next((name for name in ("stf_id", "preferred_stf_id", "event_id") if name in ids), None)
        if column is None:
            raise WarehouseError("The frame has no column stf_id or event_id to say which STFs are meant.")
        ids = ids[column]
    listed = [ids] if isinstance(ids, str) else list(ids)
    for stf_id in listed:
        if not isinstance(stf_id, str):
            raise WarehouseError(f"An STF's id is text, such as 'scardec:20110311_054623', not {stf_id!r}.")
    return [stf_id.encode(errors="replace").decode() for stf_id in listed]


def read_batches(
    batches: Iterable[Batch], ids: Sequence[str], read: Callable[[Batch, Sequence[str]], dict[str, Read]]
) -> dict[str, Read]:
    """What `read` finds of the STFs in all of the batches."""
    try:
        return {stf_id: found for batch in batches for stf_id, found in read(batch, ids).items()}
    except (OSError, pl.exceptions.PolarsError) as error:
        cause = str(error).partition("\n")[0]
        raise QueryError(f"{cause}\nA file of the warehouse is damaged. Run `stfdb check`.") from error


def held_ids(batch: Batch, ids: Sequence[str]) -> dict[str, str]:
    """Those of the ids that the batch holds."""
    return {stf_id: stf_id for stf_id in _members(batch, ids, ["stf_id"])["stf_id"]}


def packed(curves: Sequence[Samples]) -> StfBatch:
    """Curves end to end."""
    time, rate = (np.concatenate([np.empty(0), *(curve[column] for curve in curves)]) for column in (0, 1))
    return StfBatch(time, rate, np.cumsum([0, *(len(curve[0]) for curve in curves)], dtype=np.int64))


def samples_of(batch: Batch, ids: Sequence[str]) -> dict[str, Samples]:
    """The times and moment rates of those of the STFs that the batch holds."""
    return dict(_samples(batch, _members(batch, ids, ["stf_id"])))


def records_of(batch: Batch, ids: Sequence[str]) -> dict[str, StfRecord]:
    """The records of those of the STFs that the batch holds."""
    members = _members(batch, ids, ["*"])
    cells = {}
    if "subfaults" in batch and members.height:
        held = batch["subfaults"].filter(pl.col("stf_id").is_in(members["stf_id"].implode())).collect()
        cells = {key[0]: rows for key, rows in held.partition_by("stf_id", as_dict=True).items()}
    return {
        stf_id: StoredRecord.of(stf_id, samples, members, index, cells.get(stf_id))
        for index, (stf_id, samples) in enumerate(_samples(batch, members))
    }


def _members(batch: Batch, ids: Sequence[str], columns: list[str]) -> pl.DataFrame:
    """The STFs' rows, with where their samples lie. Samples are stored STF by STF, in the rows' order."""
    end = pl.col("n_samples").cum_sum()
    placed = batch["stfs"].select(*columns, start=end - pl.col("n_samples"), end=end)
    return placed.collect().filter(pl.col("stf_id").is_in(pl.Series(ids, dtype=pl.String).implode()))


def _samples(batch: Batch, members: pl.DataFrame) -> Iterator[tuple[str, Samples]]:
    if members.is_empty():
        return
    first, last = members["start"][0], members["end"][-1]
    span = batch["stf_samples"].select("time_s", "moment_rate_nm_s").slice(first, last - first).collect()
    time, rate = (column.to_numpy(writable=True) for column in span)
    is_sparse = (members["end"] - members["start"]).sum() < span.height / 2
    places = (members["stf_id"], members["start"] - first, members["end"] - first)
    for stf_id, start, end in zip(*(column.to_list() for column in places), strict=True):
        if is_sparse:  # a few STFs must not keep all the samples between them in memory
            yield stf_id, (time[start:end].copy(), rate[start:end].copy())
        else:
            yield stf_id, (time[start:end], rate[start:end])
