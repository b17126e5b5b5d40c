"""Batches: the STFs or runs that share files. Changing one rewrites that batch and no other."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from .. import schema
from .draft import Draft
from .manifest import Part, fingerprint

MAX_MEMBERS = 4_000
MAX_SAMPLES = 2_000_000
_SMALL = 0.2  # of a full batch
_MOST_SMALL_BATCHES = 6
_MEMBER_TABLES = ("stfs", "simulations")
_SAMPLE_TABLES = ("stf_samples", "subfaults", "simulation_samples", "simulation_profiles")


def members_part(parts: Sequence[Part]) -> Part:
    """The part of a batch that has one row for each STF or run."""
    return next(part for part in parts if part.table in _MEMBER_TABLES)


def id_column(table: str) -> str:
    return schema.table(table).key[0]


def add_batch(draft: Draft, group: str, tables: Mapping[str, pa.Table], recipe: str = "") -> None:
    """Stage what was ingested or simulated, as a new batch."""
    draft.manifest.parts += staged_batch(draft, group, tables, recipe)


def staged_batch(draft: Draft, group: str, tables: Mapping[str, pa.Table], recipe: str = "") -> list[Part]:
    """The parts of a new batch, for the caller to add to the manifest. Threads may call it at once."""
    staged = [draft.stage(table, data, group) for table, data in tables.items() if data.num_rows]
    return _as_batch([replace(part, recipe=recipe) for part in staged])


def drop_members(draft: Draft, group: str, ids: Collection[str]) -> None:
    """Remove STFs from a catalog, with every row derived from them."""
    if not ids:
        return
    unwanted = pa.array(list(ids), pa.string())
    for owner in draft.manifest.of("stfs", group):
        held = draft.read([owner], "stfs", ["stf_id"])["stf_id"]
        n_dropped = len(held.filter(pc.is_in(held, unwanted)))
        if not n_dropped:
            continue
        parts = draft.manifest.batches()[owner.batch]
        drop_batches(draft, {owner.batch})
        if n_dropped < owner.rows:
            is_kept = ~pc.field("stf_id").isin(unwanted)
            _add(draft, [_restage(draft, p, draft.read([p], p.table).filter(is_kept)) for p in parts])


def drop_batches(draft: Draft, batches: Collection[str]) -> None:
    draft.manifest.drop(lambda part: part.batch in batches)


def compact(draft: Draft, optional: Collection[str]) -> None:
    """Merge small batches, so that many small writes do not leave many files to open.

    A batch that lacks one of the `optional` products stays apart from those that have it. Merged with them,
    it would seem to have the product, and never get its rows.
    """
    small: dict[object, list[list[Part]]] = {}
    for parts in draft.manifest.batches().values():
        if _fullness(parts) < _SMALL:
            owner = members_part(parts)
            held = frozenset((part.product, part.recipe) for part in parts if part.product in optional)
            small.setdefault((owner.table, owner.group, held), []).append(parts)
    for batches in small.values():
        while len(batches) > _MOST_SMALL_BATCHES:
            merged: list[Part] = []
            while batches and _fullness(merged + batches[0]) <= 1:
                merged += batches.pop(0)
            _merge(draft, merged)


def _merge(draft: Draft, parts: list[Part]) -> None:
    alike: dict[tuple[str, str], list[Part]] = {}
    for part in parts:
        alike.setdefault((part.table, part.product), []).append(part)
    merged = []
    for (table, _), pieces in alike.items():
        # The sort is stable, so each member's samples stay in order.
        rows = draft.read(pieces, table).sort_by(id_column(table))
        versions = ",".join(sorted({v for piece in pieces for v in piece.code_version.split(",")}))
        merged.append(_restage(draft, replace(pieces[0], code_version=versions), rows))
    drop_batches(draft, {part.batch for part in parts})
    _add(draft, merged)


def _fullness(parts: Sequence[Part]) -> float:
    members = sum(part.rows for part in parts if part.table in _MEMBER_TABLES)
    samples = sum(part.rows for part in parts if part.table in _SAMPLE_TABLES)
    return max(members / MAX_MEMBERS, samples / MAX_SAMPLES)


def _restage(draft: Draft, part: Part, data: pa.Table) -> Part:
    staged = draft.stage(part.table, data, part.group, part.method)
    return replace(staged, product=part.product, recipe=part.recipe, code_version=part.code_version)


def _add(draft: Draft, parts: Sequence[Part]) -> None:
    draft.manifest.parts += _as_batch(parts)


def _as_batch(parts: Sequence[Part]) -> list[Part]:
    batch = fingerprint(sorted(part.sha256 for part in parts if not part.product))
    return [replace(part, batch=batch) for part in parts]
