"""STF records as rows of the stored tables, and back."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import fields
from datetime import UTC, date, datetime
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from stfdb.ingest.account import Account
from stfdb.ingest.reading import READER_VERSION
from stfdb.ingest.records import Origin, Source, StfRecord, Subfaults
from stfdb.transforms.measures import measure_batch
from stfdb.transforms.source.earth import shear_velocity_m_s
from stfdb.transforms.source.mechanism import auxiliary_plane, classify_mechanism, faulting_type
from stfdb.transforms.stf import Floats, StfBatch

from ..store.arrow import fields_of, from_columns, repeat_ids
from ..version import __version__
from .relative import without_sizes

ORIGIN_COLUMNS = [field.name for field in fields(Origin)]
_NUMBERS = (int, float, np.number)
_SUBFAULT_COLUMNS = [field.name for field in fields(Subfaults)]


# Flags that tell of the warehouse, not of an STF's own files.
LIKELY_DUPLICATE = "likely_duplicate"
READ_BY_OLDER_VERSION = "read_by_older_version"
UNASSIGNED = ""  # the event id of a staged STF, until the commit gives it one


class Entry(NamedTuple):
    """A record on its way into the warehouse. One without an `event_id` is of no earthquake."""

    record: StfRecord
    origin: Origin
    event_id: str | None = None
    options_json: str | None = None
    content_sha256: str | None = None  # if it is already known
    reader_version: int | None = READER_VERSION

    @property
    def label(self) -> str:
        return self.record.sources[0].source_file if self.record.sources else self.record.name


def content_sha256(record: StfRecord) -> str:
    """A checksum of all that was read, but not of where the files lay."""
    checksums = sorted(source.sha256 for source in record.sources)
    digest = hashlib.sha256(repr((_plain_origin(record.origin), record.flags, checksums)).encode())
    cells = fields_of(record.subfaults).values() if record.subfaults else ()
    for values in (record.time_s, record.moment_rate_nm_s, *cells):
        digest.update(np.ascontiguousarray(values, dtype=np.float64).data)
    return digest.hexdigest()


def to_tables(entries: Sequence[Entry]) -> dict[str, pa.Table]:
    """The `stfs`, `stf_samples` and `subfaults` rows of STFs of one catalog."""
    records = [entry.record for entry in entries]
    ids = [record.stf_id for record in records]
    batch = StfBatch.of(records)
    rows = [_stf_row(entry) for entry in entries]
    described = {name: [row[name] for row in rows] for name in rows[0]}
    depth_km = np.array(described["depth_km"], dtype=np.float64)
    shared = {"catalog": records[0].catalog, "code_version": __version__}
    measured = {
        **fields_of(measure_batch(batch)),
        "n_samples": np.diff(batch.offsets),
        "prem_shear_velocity_m_s": shear_velocity_m_s(depth_km),
    }
    samples = {"stf_id": repeat_ids(ids, np.diff(batch.offsets)), **fields_of(batch)}
    stfs = from_columns("stfs", described | measured | shared)
    return {
        "stfs": without_sizes(stfs, stfs),
        "stf_samples": from_columns("stf_samples", samples | shared),
        "subfaults": from_columns("subfaults", _subfault_columns(records) | shared),
    }


def to_record(row: Mapping[str, Any], samples: pa.Table, cells: pa.Table, origin: Origin) -> StfRecord:
    """The record of a row of `stored.stfs`, given its samples and subfaults in order."""
    subfaults = Subfaults(*(floats(cells, name) for name in _SUBFAULT_COLUMNS)) if cells.num_rows else None
    return StfRecord(
        floats(samples, "time_s"),
        floats(samples, "moment_rate_nm_s"),
        catalog=row["catalog"],
        name=row["stf_id"].partition(":")[2],
        origin=origin,
        flags=tuple(row["flags"]),
        subfaults=subfaults,
        sources=sources_of(row),
        account=Account.from_json(row.get("account_json")),
    )


def floats(table: pa.Table, name: str) -> Floats:
    """A column as a writable array, with NaN for NULL."""
    return np.array(table[name].to_numpy(), dtype=np.float64)


def sources_of(row: Mapping[str, Any]) -> tuple[Source, ...]:
    return tuple(Source(**source) for source in json.loads(row["sources_json"]))


def origin_row(origin: Origin) -> dict[str, Any]:
    """An origin's columns. The time is stored in UTC, without a zone."""
    time = origin.origin_time
    if time is not None and time.tzinfo is not None:
        time = time.astimezone(UTC).replace(tzinfo=None)
    return vars(origin) | {"origin_time": time, "agency_ids": list(origin.agency_ids)}


def origin_of(row: Mapping[str, Any]) -> Origin:
    """The origin in a stored row."""
    time = row["origin_time"] and row["origin_time"].replace(tzinfo=UTC)
    # An older file lacks the newer columns.
    values: dict[str, Any] = {name: row.get(name) for name in ORIGIN_COLUMNS}
    values.update(origin_time=time, agency_ids=tuple(row["agency_ids"]))
    return Origin(**values)


def header_of(row: Mapping[str, Any]) -> Origin:
    """The origin that an STF's own files gave, before metadata completed it."""
    if row["header_json"] is None:
        return origin_of(row)
    values = json.loads(row["header_json"])
    time, day = values["origin_time"], values["origin_date"]
    parsed = {
        "origin_time": time and datetime.fromisoformat(time),
        "origin_date": day and date.fromisoformat(day),
    }
    return origin_of(values | parsed)


def _plain_origin(origin: Origin) -> list[str]:
    """An origin's values as text that does not depend on the types of its numbers, or on its time zone.

    The title is left out, so that the checksums which were stored before there was one still hold.
    """
    values = (value for name, value in origin_row(origin).items() if name != "title")
    return [float(value).hex() if isinstance(value, _NUMBERS) else str(value) for value in values]


def own_flags(flags: Sequence[str]) -> tuple[str, ...]:
    """A stored STF's flags as its files gave them."""
    return tuple(flag for flag in flags if flag not in (LIKELY_DUPLICATE, READ_BY_OLDER_VERSION))


def origin_columns(origin: Origin, header: Origin) -> dict[str, Any]:
    """The columns of `stfs` that follow from an origin, which is the STF's own `header` once completed."""
    return origin_row(origin) | {
        "faulting_type": _faulting_type(origin),
        "mechanism": mechanism_of(origin),
        "header_json": None if origin == header else json.dumps(origin_row(header), default=str),
    }


def _stf_row(entry: Entry) -> dict[str, Any]:
    record = entry.record
    curve = record.sources[0] if record.sources else None
    return origin_columns(entry.origin, record.origin) | {
        "stf_id": record.stf_id,
        "event_id": entry.event_id,
        "former_event_ids": [],
        "source_file": curve and curve.source_file,
        "source_sha256": curve and curve.sha256,
        "format": curve and curve.format,
        "flags": list(record.flags),
        "parameters_json": entry.options_json,
        "sources_json": json.dumps([vars(source) for source in record.sources]),
        "content_sha256": entry.content_sha256 or content_sha256(record),
        "account_json": record.account.to_json(),
        "reader_version": entry.reader_version,
    }


def mechanism_of(origin: Origin) -> str | None:
    """The mechanism by the first nodal plane that is known."""
    for dip_deg, rake_deg in ((origin.dip_deg, origin.rake_deg), (origin.dip2_deg, origin.rake2_deg)):
        if dip_deg is not None and rake_deg is not None:
            return classify_mechanism(dip_deg, rake_deg)
    return None


def _faulting_type(origin: Origin) -> float | None:
    if origin.rake_deg is None:
        return None
    if origin.rake2_deg is not None:
        return faulting_type(origin.rake_deg, origin.rake2_deg)
    if origin.dip_deg is None:
        return None
    # The other plane's rake does not depend on the strike.
    return faulting_type(origin.rake_deg, auxiliary_plane(0, origin.dip_deg, origin.rake_deg).rake_deg)


def _subfault_columns(records: Sequence[StfRecord]) -> dict[str, Any]:
    models = {record.stf_id: record.subfaults for record in records if record.subfaults}
    counts = np.array([len(model.slip_m) for model in models.values()], dtype=np.int64)
    columns = {
        name: np.concatenate([np.empty(0), *(getattr(model, name) for model in models.values())])
        for name in _SUBFAULT_COLUMNS
    }
    return columns | {
        "stf_id": repeat_ids(list(models), counts),
        "subfault_index": np.concatenate([np.empty(0), *(np.arange(1, n + 1) for n in counts)]),
    }
