"""The catalog of synthetic STFs, stored with the subevents that were put into them."""

from dataclasses import asdict

from stfdb.ingest.records import StfRecord
from stfdb.transforms.validation.synthetic import SyntheticModel, synthesize

from ...errors import WarehouseError
from ...names import SYNTHETIC
from ...schema.records import Entry, to_tables
from ...store.arrow import fields_of, from_columns, ids_at
from ...store.batches import MAX_MEMBERS, add_batch
from ..definitions import drop_catalog
from ..writer import Writer

MAX_EVENTS = 100_000_000
_VERSION = 1


def store_synthetic(writer: Writer, n_events: int, seed: int, model: SyntheticModel) -> None:
    """Make the catalog, in place of any other synthetic one."""
    if not 1 <= n_events <= MAX_EVENTS:
        raise WarehouseError(f"events must be from 1 to {MAX_EVENTS:,}, not {n_events}.")
    parameters = {"version": _VERSION, "n_events": n_events, "seed": seed, "model": asdict(model)}
    release = {"release": f"seed {seed}", "parameters": parameters}
    if writer.settings.releases.get(SYNTHETIC) == release:
        return
    drop_catalog(writer, SYNTHETIC)
    writer.settings.releases[SYNTHETIC] = release
    recipe = writer.manifest.add_recipe(parameters)
    with writer.reporter.task("Synthesizing") as update:
        for start in range(0, n_events, MAX_MEMBERS):
            update(start, n_events)
            numbers = range(start, min(start + MAX_MEMBERS, n_events))
            batch, truth = synthesize(numbers, seed, model)
            records = [
                StfRecord(
                    batch.time_s[first:last],
                    batch.moment_rate_nm_s[first:last],
                    catalog=SYNTHETIC,
                    name=f"{number:08d}",
                )
                for number, first, last in zip(numbers, batch.offsets, batch.offsets[1:], strict=False)
            ]
            owners = {"stf_id": ids_at([r.stf_id for r in records], truth.stf_index), "catalog": SYNTHETIC}
            tables = to_tables([Entry(record, record.origin) for record in records])
            tables["true_subevents"] = from_columns("true_subevents", fields_of(truth) | owners)
            add_batch(writer.draft, SYNTHETIC, tables, recipe)
