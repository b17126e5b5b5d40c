"""Which files on disk hold each STF. It is kept apart from the batches, so that it outlives their damage."""

import os
from collections.abc import Collection, Iterable
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from ...store.arrow import from_rows
from ...store.batches import drop_members
from ..writer import Writer


class Link(NamedTuple):
    """An STF, and a file or archive that gave it when read with these options."""

    stf_id: str
    input_path: str
    source_file: str
    parameters_json: str
    is_release: bool = False  # every whole SCARDEC archive is a version of one and the same file
    content_sha256: str = ""  # of the STF as stored


class Trail:
    """The table `stf_inputs`, with changes that `save` stages."""

    def __init__(self, writer: Writer) -> None:
        self._writer = writer
        self._stored: dict[str, list[Link]] = {}
        self._changed: dict[str, list[Link]] = {}

    def recall(self, catalog: str, ids: Collection[str]) -> None:
        """Fetch the stored links of these STFs, for `of`."""
        self._stored |= {stf_id: [] for stf_id in ids}
        for link in self._select(catalog, pc.field("stf_id").isin(pa.array(list(ids), pa.string()))):
            self._stored[link.stf_id].append(link)

    def of(self, stf_id: str) -> list[Link]:
        return self._changed.get(stf_id, self._stored.get(stf_id, []))

    def set(self, stf_id: str, links: Iterable[Link]) -> None:
        self._changed[stf_id] = [
            link for _, link in sorted({link.input_path: link for link in links}.items())
        ]

    def joined(self, stf_id: str, new: Collection[Link]) -> list[Link]:
        """An STF's links once more files hold it. A file that is gone has moved to one of those."""
        if any(link.is_release for link in new):
            kept = [link for link in self.of(stf_id) if not link.is_release]
        else:
            kept = [k for k in self.of(stf_id) if k.is_release or not new or os.path.lexists(k.input_path)]
        return [*kept, *new]

    def into(self, catalog: str, paths: Collection[str], *, or_release: bool) -> list[Link]:
        """The stored links to these files, and to any release if asked."""
        is_wanted = pc.field("input_path").isin(pa.array(list(paths), pa.string()))
        return self._select(catalog, is_wanted | pc.field("is_release") if or_release else is_wanted)

    def save(self) -> None:
        changed = {i: links for i, links in self._changed.items() if links != self._stored.get(i)}
        for catalog in {stf_id.partition(":")[0] for stf_id in changed}:
            ids = [stf_id for stf_id in changed if stf_id.startswith(f"{catalog}:")]
            rows = [link._asdict() | {"catalog": catalog} for stf_id in ids for link in changed[stf_id]]
            kept = self._writer.read("stf_inputs", catalog).filter(~pc.field("stf_id").isin(pa.array(ids)))
            table = pa.concat_tables([kept, from_rows("stf_inputs", rows)])
            order = table.sort_by([("stf_id", "ascending"), ("input_path", "ascending")])
            self._writer.replace_table("stf_inputs", order, catalog)
        self._stored |= self._changed
        self._changed = {}

    def _select(self, catalog: str, condition: pc.Expression) -> list[Link]:
        if not self._writer.manifest.of("stf_inputs", catalog):
            return []
        rows = self._writer.read("stf_inputs", catalog, list(Link._fields))
        return [Link(**row) for row in rows.filter(condition).to_pylist()]


def remove_stfs(writer: Writer, catalog: str, ids: Collection[str]) -> None:
    """Drop STFs with their links and all that was derived from them."""
    drop_members(writer.draft, catalog, ids)
    trail = Trail(writer)
    for stf_id in ids:
        trail.set(stf_id, [])
    trail.save()
