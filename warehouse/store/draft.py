"""The next state of the warehouse: files are staged, then land together or not at all."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from .. import schema
from ..errors import NoWarehouseError, WarehouseError
from ..version import __version__
from . import locks
from .arrow import arrow_schema
from .manifest import (
    MANIFEST,
    MANIFEST_COPY,
    PART_PATTERN,
    Manifest,
    Part,
    Settings,
    file_sha256,
    read_manifest,
)

_STAGING = ".staging"
_ROW_GROUP_ROWS = 122_880
_GRID_COLUMNS = ("time_s", "x_km")


class Draft:
    """A manifest being changed, and the staged files that it names."""

    def __init__(self, root: Path, manifest: Manifest) -> None:
        self.root = root
        self.manifest = manifest
        self._staging = root / _STAGING
        self._staged: dict[str, Path] = {}
        self._committed = manifest.to_json()

    def locate(self, part: Part) -> Path:
        return self._staged.get(part.path, self.root / part.path)

    def stage(self, table: str, data: pa.Table, group: str = "", method: str = "") -> Part:
        """Write one file, named by its checksum. The caller adds the part to the manifest."""
        content = _encode(data)
        sha256 = hashlib.sha256(content).hexdigest()
        folders = ["tables", table]
        if group:
            folders.append(f"{schema.table(table).group}={group}")
        if method:
            folders.append(f"method={method}")
        path = "/".join([*folders, f"part-{sha256[:20]}.parquet"])
        written = (table, path, data.num_rows, len(content), sha256, __version__, group, method)
        part = Part(*written, n_columns=data.num_columns)
        self._write(self._staged_path(part), content)
        self._staged[path] = self._staged_path(part)
        return part

    def read(self, parts: Sequence[Part], table: str, columns: list[str] | None = None) -> pa.Table:
        """The rows of those of `parts` that belong to `table`."""
        if pieces := [self._read(part, columns) for part in parts if part.table == table]:
            return pa.concat_tables(pieces)
        empty = pa.Table.from_batches([], arrow_schema(table))
        return empty.select(columns or empty.column_names)

    def remember(self, work: str, parts: Sequence[Part]) -> None:
        """Note the staged result of some work, so that a run after an interrupt can take it up."""
        self._write(self._staging / f"{work}.json", json.dumps([vars(part) for part in parts]).encode())

    def recall(self, work: str) -> list[Part] | None:
        """The parts that an interrupted run staged for this work, if they are whole."""
        try:
            parts = [Part(**entry) for entry in json.loads((self._staging / f"{work}.json").read_bytes())]
            if any(file_sha256(self._staged_path(part)) != part.sha256 for part in parts):
                return None
        except (OSError, ValueError, TypeError):
            return None
        self._staged.update({part.path: self._staged_path(part) for part in parts})
        return parts

    def commit(self) -> None:
        """Move the staged files into place, then replace the manifest."""
        document = self.manifest.to_json()
        landing = self._staged.keys() & {part.path for part in self.manifest.parts}
        if document == self._committed and not landing:
            return
        folders: set[Path] = set()
        for path in sorted(landing):
            target = self.root / path
            target.parent.mkdir(parents=True, exist_ok=True)
            self._staged[path].replace(target)
            folders.update(self.root / folder for folder in Path(path).parents)
        for folder in folders:
            _sync_folder(folder)
        self._staged.clear()
        self.write_manifest(document)
        shutil.rmtree(self._staging, ignore_errors=True)

    def write_manifest(self, document: str) -> None:
        for name in (MANIFEST_COPY, MANIFEST):
            self._write(self.root / name, document.encode())
        _sync_folder(self.root)
        self._committed = document

    def sweep(self) -> None:
        """Delete the files that the committed manifest does not name, unless a reader may be using them."""
        if locks.has_readers(self.root):
            return
        kept = {self.root / part.path for part in read_manifest(self.root).parts}
        for path in set(self.root.glob(PART_PATTERN)) - kept:
            path.unlink()
            with suppress(OSError):
                os.removedirs(path.parent)

    def _staged_path(self, part: Part) -> Path:
        return self._staging / hashlib.sha256(part.path.encode()).hexdigest()[:32]

    def _read(self, part: Part, columns: list[str] | None) -> pa.Table:
        try:
            with self.locate(part).open("rb") as file:
                rows = pq.ParquetFile(file, page_checksum_verification=True).read(columns, use_threads=False)
        except (OSError, pa.ArrowException):
            raise WarehouseError(
                f"{self.locate(part)} is missing or damaged. Run `stfdb build` to repair the warehouse."
            ) from None
        if part.table not in schema.tables():  # an extension's
            return rows
        wanted = arrow_schema(part.table)
        for name in columns or wanted.names:
            if name not in rows.column_names:  # the file is older than this column
                rows = rows.append_column(wanted.field(name), pa.nulls(len(rows), wanted.field(name).type))
        return rows.select(columns or wanted.names)

    def _write(self, path: Path, content: bytes) -> None:
        self._staging.mkdir(exist_ok=True)
        partial = self._staging / f"{path.name}.partial"
        try:
            with partial.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


@contextmanager
def open_draft(root: Path, first_settings: Settings) -> Iterator[Draft]:
    """Take the writer's lock, creating the warehouse if need be. What is not committed is not stored."""
    try:
        with suppress(NoWarehouseError):
            read_manifest(root)  # a folder that is not ours to write is refused before it is touched
        root.mkdir(parents=True, exist_ok=True)
        with locks.writer_lock(root):
            try:
                draft = Draft(root, read_manifest(root))
            except NoWarehouseError:
                draft = Draft(root, Manifest(settings=first_settings))
                draft.write_manifest(draft.manifest.to_json())
            yield draft
            draft.sweep()
    except OSError as error:
        raise WarehouseError(
            f"Writing to the warehouse in {root} failed: {error.strerror or error}"
            f"{f' ({error.filename})' if error.filename else ''}. "
            "What it held is unharmed; mend the cause and run the command again."
        ) from error


def _encode(data: pa.Table) -> bytes:
    measured = [f.name for f in data.schema if f.type == pa.float64() and f.name not in _GRID_COLUMNS]
    sink = pa.BufferOutputStream()
    pq.write_table(
        data.combine_chunks(),
        sink,
        compression="zstd",
        row_group_size=_ROW_GROUP_ROWS,
        use_dictionary=[name for name in data.column_names if name not in measured],  # type: ignore[arg-type]
        use_byte_stream_split=measured,  # type: ignore[arg-type]
        write_page_checksum=True,
    )
    return sink.getvalue().to_pybytes()


def _sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # some network file systems cannot sync a folder
            os.fsync(descriptor)
    finally:
        os.close(descriptor)
