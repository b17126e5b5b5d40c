"""The cached copy of the USGS finite-fault models: one folder a model, and notes on each event."""

import base64
import hashlib
import json
import re
import shutil
from collections.abc import Iterable, Set
from pathlib import Path

from ..errors import DownloadError
from .cache import flush_to_disk, read_json, write_json
from .comcat import (
    Content,
    Json,
    Model,
    as_number,
    as_object,
    as_text,
    current_models,
    event_ids,
    event_of,
    trimmed,
)
from .download import DamagedReplyError, Downloader, Reply

MAX_FILE_BYTES = 256 << 20
EVENT_FILE = "event.json"
NOTES_FOLDER = ".events"  # hidden, so reading the cache skips it; it also holds the lock
_SAFE_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,79}")


def safe_name(name: str, what: str) -> str:
    """An id that can be a file name. Names that come from the service are checked, never repaired."""
    if not _SAFE_NAME.fullmatch(name.lower()):
        raise DownloadError(f"{name[:100]!r} is not a valid {what}: only letters, digits, _ and - may occur")
    return name.lower()


class Notes:
    """What the cache knows of each event. They are files, so they outlive a kill and serve every warehouse.

    An event's note has its ids, its models with the SHA-256 and address of their files, its products that
    hold no model file, and the codes of the models that it once had.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        paths = sorted((folder / NOTES_FOLDER).glob("*.json"))
        self._notes = {path.stem: read_json(path) for path in paths}

    def events_with_models(self, since_ms: float) -> list[str]:
        return [
            event_id
            for event_id, note in self._notes.items()
            if self._models(event_id) and (as_number(note.get("time")) or 0) >= since_ms
        ]

    def preferred_id(self, alias: str) -> str:
        return next((event_id for event_id in self._notes if alias in self._listed(event_id, "ids")), alias)

    def without_files(self, event_id: str) -> list[str]:
        """The codes of an event's current products that hold no file of a known kind."""
        return self._listed(event_id, "without_files")

    def unknown(self, codes: Iterable[str]) -> set[str]:
        """Those of the models' codes whose event the cache has no note on."""
        names = {name for id_ in self._notes for key in ("ids", "former") for name in self._listed(id_, key)}
        return {code for code in codes if names.isdisjoint((code, event_of(code)))}

    def withdrawn(self, codes: Set[str]) -> set[str]:
        """Those of the codes whose event is known, and no longer has such a model."""
        current = {code for event_id in self._notes for code in self._models(event_id)}
        return set(codes) - current - self.unknown(codes)

    def _listed(self, event_id: str, key: str) -> list[str]:
        return [name for name in as_text(self._notes.get(event_id, {}).get(key)).split(",") if name]

    def _models(self, event_id: str) -> Json:
        models = as_object(self._notes.get(event_id, {}).get("models"))
        return {code: files for code, files in models.items() if _SAFE_NAME.fullmatch(code)}


class Mirror(Notes):
    """Changes the cached models, and is to be used only while holding the folder's lock.

    An event is marked as up to date last of all, so one that was interrupted is fetched again.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self._work = folder / ".work"
        shutil.rmtree(self._work, ignore_errors=True)

    def is_current(self, event_id: str, updated_ms: float | None) -> bool:
        """Whether the event was fetched since its last update, and its files are still as they came."""
        note = self._notes.get(event_id, {})
        noted_ms = as_number(note.get("updated")) if "without_files" in note else None  # release 1 lacks it
        if updated_ms is None or noted_ms is None or noted_ms < updated_ms:
            return False
        return all(self._is_intact(code, as_object(files)) for code, files in self._models(event_id).items())

    def update(self, detail: Json, downloader: Downloader, listed_ms: float | None) -> bool:
        """Bring an event's folders in line with its detail. True if a file changed."""
        event_id, properties = safe_name(as_text(detail.get("id")), "event id"), detail.get("properties")
        products = current_models(detail)
        models = [model for model in products if model.files]
        aliases = [id_ for id_ in event_ids(detail) if id_ in self._notes]  # the preferred id can change
        before = {code: files for id_ in aliases for code, files in self._models(id_).items()}
        note: Json = {
            "time": as_object(properties).get("time"),
            "ids": ",".join(event_ids(detail)),
            "former": self._codes_so_far(aliases),
            "without_files": ",".join(product.code for product in products if not product.files),
        }
        try:
            after: Json = {}
            for model in models:
                known = as_object(before.get(safe_name(model.code, "product code")))
                after[model.code] = self._stage(model, known, detail, downloader)
            self._write_note(event_id, note | {"models": after | before})
            changed = [self._publish(model.code) for model in models]
        finally:
            shutil.rmtree(self._work, ignore_errors=True)
        changed += [self._remove(code, [event_id, *aliases]) for code in before if code not in after]
        updated_ms = max(listed_ms or 0, as_number(as_object(properties).get("updated")) or 0)
        self._write_note(event_id, note | {"models": after, "updated": updated_ms})
        for alias in set(aliases) - {event_id}:
            del self._notes[alias]
            (self.folder / NOTES_FOLDER / f"{alias}.json").unlink(missing_ok=True)
        return any(changed)

    def forget(self, event_id: str) -> bool:
        """Remove the models of a deleted event, and note that it has none. True if it had any."""
        changed = [self._remove(code, [event_id]) for code in self._models(event_id)]
        ids = ",".join(self._listed(event_id, "ids") or [event_id])
        self._write_note(event_id, {"ids": ids, "former": self._codes_so_far([event_id])})
        return any(changed)

    def add(self, model: Model, detail: Json, downloader: Downloader) -> bool:
        """Cache a model that never changes, and so needs no note. True if a file was not there yet."""
        try:
            safe_name(model.code, "product code")
            self._stage(model, {}, detail, downloader)
            return self._publish(model.code)
        finally:
            shutil.rmtree(self._work, ignore_errors=True)

    def _codes_so_far(self, events: Iterable[str]) -> str:
        codes = {code for id_ in events for code in (*self._models(id_), *self._listed(id_, "former"))}
        return ",".join(sorted(codes))

    def _write_note(self, event_id: str, note: Json) -> None:
        write_json(self.folder / NOTES_FOLDER / f"{event_id}.json", note)
        self._notes[event_id] = note

    def _is_intact(self, code: str, files: Json) -> bool:
        return _checksums(self.folder / code) == {n: as_object(f).get("sha256") for n, f in files.items()}

    def _stage(self, model: Model, known: Json, detail: Json, downloader: Downloader) -> Json:
        """Build a model's folder out of sight, from cached files where they are still right."""
        stage, present = self._work / model.code, _checksums(self.folder / model.code)
        stage.mkdir(parents=True)
        for name, content in model.files.items():
            noted = as_object(known.get(name))
            expected = content.sha256_base64 or (noted.get("url") == content.url and noted.get("sha256"))
            with (stage / name).open("wb") as file:
                if name in present and present[name] == expected:
                    file.write((self.folder / model.code / name).read_bytes())
                else:
                    downloader.get(content.url, file, max_bytes=MAX_FILE_BYTES, check=_Check(content))
                flush_to_disk(file)
        (stage / EVENT_FILE).write_text(json.dumps(trimmed(detail), indent=1, sort_keys=True))
        urls = {name: content.url for name, content in model.files.items()}
        return {name: {"sha256": sha256, "url": urls.get(name)} for name, sha256 in _checksums(stage).items()}

    def _publish(self, code: str) -> bool:
        target, stage = self.folder / code, self._work / code
        if _checksums(target) == _checksums(stage):
            return False
        self._discard(target)
        stage.rename(target)
        return True

    def _remove(self, code: str, owners: list[str]) -> bool:
        """Remove a model's folder, unless it has moved to another event."""
        if any(code in self._models(event_id) for event_id in self._notes if event_id not in owners):
            return False
        self._discard(self.folder / code)
        return True

    def _discard(self, folder: Path) -> None:
        """A folder is moved out of sight first, so that no reader meets part of a model."""
        if folder.exists():
            self._work.mkdir(exist_ok=True)
            shutil.rmtree(folder.rename(self._work / f".{folder.name}"), ignore_errors=True)


class _Check:
    def __init__(self, content: Content) -> None:
        self._content = content

    def __call__(self, reply: Reply) -> None:
        length, expected = self._content.length, self._content.sha256_base64
        if expected and base64.b64encode(bytes.fromhex(reply.sha256)).decode() != expected:
            raise DamagedReplyError("the file does not have the SHA-256 that ComCat lists")
        if not expected and length is not None and reply.size != length:
            raise DamagedReplyError(f"the file has {reply.size:,} bytes where ComCat lists {length:,.0f}")


def _checksums(folder: Path) -> dict[str, str]:
    """The SHA-256 of each visible file, in base64 as ComCat gives it."""
    return {
        path.name: base64.b64encode(hashlib.sha256(path.read_bytes()).digest()).decode()
        for path in folder.glob("[!.]*")
        if path.is_file()
    }
