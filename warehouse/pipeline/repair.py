"""Repair a warehouse: drop its damaged Parquet files, and recompute or re-read their rows."""

import json
from dataclasses import dataclass, field
from pathlib import Path

from stfdb.ingest.options import ReadOptions
from stfdb.transforms.validation.synthetic import SyntheticModel

from ..errors import WarehouseError
from ..names import SYNTHETIC
from ..store.batches import drop_batches, members_part
from ..store.damage import damaged_parts
from ..store.manifest import Part
from .definitions import forget_inputs, remove_ensemble
from .ingesting.inputs import Input
from .ingesting.reading import load
from .ingesting.trail import remove_stfs
from .simulating.synthetic import store_synthetic
from .writer import Writer


@dataclass
class Repair:
    """What a repair has dropped, which the rest of the build may still bring back."""

    ensembles: set[str] = field(default_factory=set)
    stf_ids: set[str] = field(default_factory=set)  # of the dropped STFs, as far as they are known
    files: dict[str, str] = field(default_factory=dict)  # a damaged file of each catalog
    n_stfs: dict[str, int] = field(default_factory=dict)  # in each of them, before the damage
    releases: dict[str, str] = field(default_factory=dict)  # the checksum of each one's release

    def settle(self, writer: Writer, *, forget_lost: bool) -> None:
        """Refuse to end with fewer STFs than the warehouse had, unless told to or a new release has them."""
        for catalog, path in self.files.items():
            held = writer.stf_ids(catalog)
            lost = sorted(i for i in self.stf_ids if i.startswith(f"{catalog}:") and i not in held)
            n_lost = max(len(lost), self.n_stfs[catalog] - len(held))
            is_new_release = writer.settings.releases.get(catalog, {}).get("sha256") != self.releases.get(
                catalog
            )
            if n_lost and not (forget_lost or is_new_release):
                example = f" (such as {lost[0]})" if lost else ""
                loss = f"{n_lost:,} STFs of the catalog {catalog}{example} cannot be read again as they were"
                raise _unrecoverable(path, loss)
            remove_stfs(writer, catalog, lost)
            if n_lost and not is_new_release and catalog in writer.settings.releases:
                writer.settings.releases[catalog]["is_partial"] = True


def repair(writer: Writer, *, forget_lost: bool) -> Repair:
    """Drop damaged parts, and read or make their STFs again. Derived rows then follow at the commit."""
    found = Repair()
    damaged = damaged_parts(writer.draft.root, writer.manifest)
    for part, fault in damaged.items():
        writer.reporter.say(f"Repairing: {part.path} {fault}.")
    for batch, parts in writer.manifest.batches().items():
        if faulty := next((part for part in parts if part in damaged and not part.product), None):
            _note_batch(writer, found, faulty, members_part(parts), [p for p in parts if p not in damaged])
            drop_batches(writer.draft, {batch})
    stale = {(part.batch, part.product) for part in damaged if part.batch}
    writer.manifest.drop(lambda part: part in damaged or (part.batch, part.product) in stale)
    for part in damaged:
        if not part.batch and not part.product:
            _give_up(writer, found, part, forget_lost)
    if found.files.pop(SYNTHETIC, None):
        made = writer.settings.releases.pop(SYNTHETIC)["parameters"]
        store_synthetic(writer, made["n_events"], made["seed"], SyntheticModel(**made["model"]))
    for catalog in found.files:
        _read_again(writer, found, catalog)
    return found


def _note_batch(writer: Writer, found: Repair, faulty: Part, owner: Part, intact: list[Part]) -> None:
    if owner.table == "simulations" or writer.settings.is_simulated(owner.group):
        found.ensembles.add(owner.group)
        return
    catalog = owner.group
    found.files[catalog] = faulty.path
    found.n_stfs.setdefault(catalog, sum(part.rows for part in writer.manifest.of("stfs", catalog)))
    if checksum := writer.settings.releases.get(catalog, {}).get("sha256"):
        found.releases[catalog] = checksum
    if owner in intact:
        found.stf_ids |= {row["stf_id"] for row in writer.draft.read([owner], "stfs", ["stf_id"]).to_pylist()}


def _read_again(writer: Writer, found: Repair, catalog: str) -> None:
    """Read a catalog's lost STFs from the files that held them. One that comes out changed stays lost."""
    forget_inputs(writer, catalog)
    held, before = writer.stf_ids(catalog), writer.read("stf_inputs", catalog)
    links = [row for row in before.to_pylist() if row["stf_id"] not in held]
    expected = {link["stf_id"]: link["content_sha256"] for link in links}
    found.stf_ids |= expected.keys()
    inputs = [
        Input(Path(path), ReadOptions(**json.loads(options)), only=expected)
        for path, options in sorted({(link["input_path"], link["parameters_json"]) for link in links})
    ]
    load(writer, inputs)
    now = writer.read("stfs", catalog, ["stf_id", "content_sha256"]).to_pylist()
    changed = [r["stf_id"] for r in now if expected.get(r["stf_id"]) not in (None, r["content_sha256"])]
    remove_stfs(writer, catalog, changed)


def _give_up(writer: Writer, found: Repair, part: Part, forget_lost: bool) -> None:
    """Go without a table that only its inputs can give again."""
    if part.table in ("event_metadata", "given_prestress") and not forget_lost:
        raise _unrecoverable(part.path, "its rows cannot be derived")
    if part.table == "given_prestress":
        remove_ensemble(writer, part.group)
        found.ensembles.discard(part.group)
    else:
        for note in writer.settings.inputs.values():
            note["signature"] = None


def _unrecoverable(path: str, loss: str) -> WarehouseError:
    return WarehouseError(
        f"{path} is damaged, and {loss}. Nothing was changed. Restore the file from a copy, or give up what "
        "it held with `stfdb build --forget-lost` and ingest that again."
    )
