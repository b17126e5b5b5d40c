"""Change what the table `stfs` says of some STFs, without writing their samples or derived rows again."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from .batches import add_batch, drop_members
from .draft import Draft
from .manifest import Part, fingerprint

Changes = Mapping[str, Mapping[str, Any]]  # new values by `stf_id` and column


def amend_stfs(draft: Draft, changes: Changes) -> None:
    """Rewrite the one file of each batch that holds these STFs. Values that stay the same write nothing."""
    for owner in _owners(draft, changes):
        before = after = draft.read([owner], "stfs")
        own = [changes.get(str(stf_id), {}) for stf_id in before["stf_id"].to_pylist()]
        for name in {name for values in own for name in values}:
            column = [
                values.get(name, old) for values, old in zip(own, before[name].to_pylist(), strict=True)
            ]
            field = before.schema.field(name)
            after = after.set_column(before.schema.get_field_index(name), field, pa.array(column, field.type))
        if not after.equals(before):
            staged = replace(draft.stage("stfs", after, owner.group), code_version=owner.code_version)
            batch = fingerprint([owner.batch, staged.sha256])
            draft.manifest.parts = [
                replace(staged if part == owner else part, batch=batch) if part.batch == owner.batch else part
                for part in draft.manifest.parts
            ]


def drop_derived(draft: Draft, ids: Collection[str]) -> None:
    """Move STFs to batches of their own with nothing derived, so that the commit derives theirs again."""
    for owner in _owners(draft, ids):
        parts = draft.manifest.batches()[owner.batch]
        if any(part.product for part in parts):
            is_moved = pc.field("stf_id").isin(pa.array(list(ids), pa.string()))
            moved = {p.table: draft.read([p], p.table).filter(is_moved) for p in parts if not p.product}
            drop_members(draft, owner.group, [str(stf_id) for stf_id in moved["stfs"]["stf_id"].to_pylist()])
            add_batch(draft, owner.group, moved)


def _owners(draft: Draft, ids: Collection[str]) -> list[Part]:
    """The files of `stfs` that hold any of the STFs."""
    wanted, catalogs = set(ids), {stf_id.partition(":")[0] for stf_id in ids}
    return [
        part
        for part in draft.manifest.of("stfs")
        if part.group in catalogs
        and not wanted.isdisjoint(draft.read([part], "stfs", ["stf_id"])["stf_id"].to_pylist())
    ]
