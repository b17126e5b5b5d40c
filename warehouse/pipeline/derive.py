"""Bring every batch's derived rows up to date, and no others."""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import pyarrow.compute as pc

from stfdb.transforms import StfBatch

from ..derived.product import Chunk, Product, Tables, compute, curves_of, joined
from ..progress import Reporter
from ..store.batches import members_part
from ..store.draft import Draft
from ..store.manifest import Manifest, Part, fingerprint
from .workers import Workers

# Small enough for smooth progress, many workers and a prompt Ctrl-C.
_CHUNK_MEMBERS = 250
_CHUNK_SAMPLES = 100_000
_EXTRAS = ("subfaults", "true_subevents")


@dataclass
class Job:
    """The products that one batch lacks."""

    parts: list[Part]
    products: list[Product]
    results: list[list[Tables | Exception]] = field(default_factory=list)

    @property
    def owner(self) -> Part:
        return members_part(self.parts)

    @property
    def key(self) -> str:
        return fingerprint([self.owner.batch, [(p.name, p.parameters) for p in self.products]])


def outstanding(manifest: Manifest, products: Sequence[Product]) -> list[Job]:
    """The work that is missing or out of date."""
    recipes = [fingerprint(product.parameters) for product in products]
    jobs = []
    for parts in manifest.batches().values():
        held = {(part.product, part.recipe) for part in parts}
        tables = {part.table for part in parts}
        lacking = [
            product
            for product, recipe in zip(products, recipes, strict=True)
            if product.needs in tables and (product.name, recipe) not in held
        ]
        if lacking:
            jobs.append(Job(parts, lacking))
    return jobs


def derive(
    draft: Draft,
    products: Sequence[Product],
    kept: Collection[str],
    workers: Callable[[], Workers],
    reporter: Reporter,
) -> None:
    """Stage all outstanding work, and drop the rows of any product that is neither given nor `kept`."""
    wanted = {product.name for product in products}.union(kept)
    draft.manifest.drop(lambda part: bool(part.batch and part.product) and part.product not in wanted)
    jobs = []
    for job in outstanding(draft.manifest, products):
        if (finished := draft.recall(job.key)) is None:
            jobs.append(job)
        else:
            _adopt(draft.manifest, job, finished)
    if not jobs:
        return

    sent: deque[tuple[Job, int, bool]] = deque()

    def tasks() -> Iterator[tuple[Chunk, Sequence[Product]]]:
        for job in jobs:
            remaining = job.owner.rows
            for chunk in _chunks(draft, job):
                remaining -= chunk.members.num_rows
                sent.append((job, chunk.members.num_rows, not remaining))
                yield chunk, job.products

    done, total = 0, sum(job.owner.rows for job in jobs)
    with reporter.task("Deriving") as update:
        update(done, total)
        for result in workers().map(compute, tasks()):
            job, n_members, is_last = sent.popleft()
            job.results.append(result)
            if is_last:
                _finish(draft, job)
            done += n_members
            update(done, total)


def _chunks(draft: Draft, job: Job) -> Iterator[Chunk]:
    owner = job.owner
    members = draft.read([owner], owner.table)
    if owner.table == "stfs":
        samples = draft.read(job.parts, "stf_samples", ["time_s", "moment_rate_nm_s"])
    else:
        samples = draft.read(job.parts, "simulation_samples", ["time_s", "moment_rate_nm_per_m_s"])
    curves = curves_of(members, samples)
    extras = {part.table: draft.read([part], part.table) for part in job.parts if part.table in _EXTRAS}
    start = 0
    while start < len(curves):
        by_samples = int(curves.offsets.searchsorted(curves.offsets[start] + _CHUNK_SAMPLES))
        stop = min(start + _CHUNK_MEMBERS, by_samples, len(curves))
        span = slice(curves.offsets[start], curves.offsets[stop])
        offsets = curves.offsets[start : stop + 1] - span.start
        # `take` copies, where a slice would carry the whole batch to a remote worker.
        rows = members.take(list(range(start, stop)))
        ids = rows.column(0).combine_chunks()
        yield Chunk(
            owner.group,
            rows,
            StfBatch(curves.time_s[span], curves.moment_rate_nm_s[span], offsets),
            {name: table.filter(pc.is_in(table["stf_id"], ids)) for name, table in extras.items()},
        )
        start = stop


def _finish(draft: Draft, job: Job) -> None:
    parts = []
    for product, pieces in zip(job.products, zip(*job.results, strict=True), strict=True):
        recipe = fingerprint(product.parameters)
        for table, data in joined(product, pieces).items():
            part = draft.stage(table, data, job.owner.group, product.method)
            parts.append(replace(part, batch=job.owner.batch, product=product.name, recipe=recipe))
    job.results.clear()
    draft.remember(job.key, parts)
    _adopt(draft.manifest, job, parts)


def _adopt(manifest: Manifest, job: Job, parts: list[Part]) -> None:
    batch, names = job.owner.batch, {product.name for product in job.products}
    manifest.drop(lambda part: part.batch == batch and part.product in names)
    manifest.parts += parts
    for product in job.products:
        manifest.add_recipe(dict(product.parameters))
