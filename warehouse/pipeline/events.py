"""Settle which earthquake each stored STF belongs to, and what event metadata adds to its origin.

This runs before every commit, on the STFs near any that came, changed or went. It starts from what their
files say, so the result is the same in whatever order they were ingested.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from stfdb.ingest.events.assignment import Member, assign_events
from stfdb.ingest.events.completion import completed_origins
from stfdb.ingest.records import EventRecord, Origin, Source
from stfdb.transforms.source.earth import shear_velocity_m_s

from ..errors import WarehouseError
from ..names import SYNTHETIC
from ..schema.records import LIKELY_DUPLICATE, ORIGIN_COLUMNS, header_of, origin_columns, origin_of
from ..store.amend import amend_stfs, drop_derived
from ..store.draft import Draft
from ..store.manifest import Manifest, Part, read_manifest

_Row = dict[str, Any]

_STATE = ["stf_id", "content_sha256", "reader_version", "flags", "event_id"]
_NEARNESS = ["origin_date", "agency_ids", "former_event_ids", "source_sha256"]
_COLUMNS = list(dict.fromkeys([*_STATE, *_NEARNESS, *ORIGIN_COLUMNS, "catalog", "mw", "header_json"]))
_MAX_ROUNDS = 6  # of looking for neighbours' neighbours, after which every STF is taken


def settle_events(draft: Draft) -> None:
    """Give the draft's STFs their completed origins, event ids, and flags for likely duplicates."""
    committed = read_manifest(draft.root)
    before, now = _parts(committed), _parts(draft.manifest)
    has_new_metadata = committed.of("event_metadata") != draft.manifest.of("event_metadata")
    if before.keys() == now.keys() and not has_new_metadata:
        return
    gone, is_whole = [], True
    for part in (before[path] for path in sorted(before.keys() - now.keys())):
        try:
            gone += _observed(draft, [part], [*_STATE, *_NEARNESS]).to_pylist()
        except WarehouseError:  # a damaged file that a repair has replaced
            is_whole = False
    table = _observed(draft, list(now.values()), _COLUMNS)
    rows = table
    if before and is_whole and not has_new_metadata:
        come = _observed(draft, [now[path] for path in now.keys() - before.keys()], [*_STATE, *_NEARNESS])
        rows = _near(table, _differing(gone, come.to_pylist()))
    if rows.num_rows:
        others = table.filter(~pc.field("stf_id").isin(rows["stf_id"]))
        taken = {*others["event_id"].to_pylist(), *pc.list_flatten(others["former_event_ids"]).to_pylist()}
        _settle(draft, rows.to_pylist(), gone, set(filter(None, taken)))


def _parts(manifest: Manifest) -> dict[str, Part]:
    return {part.path: part for part in manifest.of("stfs") if part.group != SYNTHETIC}


def _observed(draft: Draft, parts: Sequence[Part], columns: list[str]) -> pa.Table:
    """The rows of STFs that are of earthquakes, which those of simulated ruptures are not."""
    rows = draft.read(parts, "stfs", columns)
    return rows.filter(pc.is_valid(rows["event_id"]))


def _differing(gone: list[_Row], come: list[_Row]) -> list[_Row]:
    """The rows that did not merely move from one file to another."""
    old, new = ({str([row[name] for name in _STATE]): row for row in rows} for rows in (gone, come))
    return [old.get(state) or new[state] for state in old.keys() ^ new.keys()]


def _near(table: pa.Table, seeds: list[_Row]) -> pa.Table:
    """The STFs that could be of one earthquake with a seed, with one of those in turn, and so on."""
    found = table.slice(0, 0)
    ids: pa.Array[Any] = pa.array([seed["stf_id"] for seed in seeds], pa.string())
    for _ in range(_MAX_ROUNDS):
        if len(seeds) >= table.num_rows:
            break
        dates = {row["origin_date"] for row in seeds} - {None}
        days = pa.array({day + timedelta(shift) for day in dates for shift in (-2, -1, 0, 1, 2)}, pa.date32())
        events = pa.array({row["event_id"] for row in seeds if row["event_id"]}, pa.string())
        aliases = pa.array({id_ for row in seeds for id_ in row["agency_ids"]}, pa.string())
        held = table["agency_ids"].combine_chunks()
        sharing = pc.list_parent_indices(held).filter(pc.is_in(pc.list_flatten(held), aliases))
        wider = table.filter(
            pc.field("stf_id").isin(pa.concat_arrays([ids, *table["stf_id"].take(sharing).chunks]))
            | pc.field("origin_date").isin(days)
            | pc.field("event_id").isin(events)
        )
        if wider.num_rows == found.num_rows:
            return wider
        found, ids = wider, wider["stf_id"].combine_chunks()
        seeds = wider.select(["stf_id", "event_id", *_NEARNESS]).to_pylist()
    return table


def _settle(draft: Draft, rows: list[_Row], gone: list[_Row], taken: set[str]) -> None:
    stored = [origin_of(row) for row in rows]
    headers = [header_of(row) if row["header_json"] else own for row, own in zip(rows, stored, strict=True)]
    members = [
        Member(row["stf_id"], row["catalog"], header, row["mw"], *_ids(earlier))
        for row, header, earlier in zip(rows, headers, _predecessors(rows, gone), strict=True)
    ]
    origins = completed_origins(members, _metadata(draft))
    members = [m if m.origin is o else replace(m, origin=o) for m, o in zip(members, origins, strict=True)]
    changes, moved = {}, []
    for row, header, old, origin, event in zip(
        rows, headers, stored, origins, assign_events(members, taken), strict=True
    ):
        flags = {*row["flags"]} - {LIKELY_DUPLICATE} | (
            {LIKELY_DUPLICATE} if event.is_likely_duplicate else set()
        )
        values: _Row = {
            "event_id": event.event_id,
            "former_event_ids": [*event.former_event_ids],
            "flags": sorted(flags),
        }
        values = {name: value for name, value in values.items() if value != row[name]}
        if origin is not old and origin != old:
            values |= origin_columns(origin, header) | {"prem_shear_velocity_m_s": _velocity_m_s(origin)}
            if replace(origin, agency_ids=old.agency_ids, title=old.title, region=old.region) != old:
                moved.append(row["stf_id"])
        if values:
            changes[row["stf_id"]] = values
    drop_derived(draft, moved)
    amend_stfs(draft, changes)


def _predecessors(rows: list[_Row], gone: list[_Row]) -> list[_Row]:
    """The row that holds each STF's event ids: its own, or for a staged STF the one that it replaces.

    That one has the same `stf_id`, or came from the same file under a name that is no longer given.
    """
    by_id, names = {row["stf_id"]: row for row in gone}, {row["stf_id"] for row in rows}
    by_file = {
        row["source_sha256"]: row for row in gone if row["source_sha256"] and row["stf_id"] not in names
    }
    return [
        row if row["event_id"] else by_id.get(row["stf_id"]) or by_file.get(row["source_sha256"], row)
        for row in rows
    ]


def _ids(row: _Row) -> tuple[str | None, tuple[str, ...]]:
    return row["event_id"] or None, tuple(row["former_event_ids"] or ())


def _velocity_m_s(origin: Origin) -> float | None:
    return None if origin.depth_km is None else float(shear_velocity_m_s(np.array([origin.depth_km]))[0])


def _metadata(draft: Draft) -> list[EventRecord]:
    rows = draft.read(draft.manifest.of("event_metadata"), "event_metadata").to_pylist()
    return [
        EventRecord(r["record_key"], origin_of(r), Source(r["source_file"], r["format"], r["source_sha256"]))
        for r in rows
    ]
