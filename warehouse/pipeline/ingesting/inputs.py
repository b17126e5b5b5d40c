"""What can be ingested, and how an input is recognised when it comes again."""

import json
import os
from collections.abc import Collection, Generator, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Unpack

from stfdb.ingest.options import ReadOptions
from stfdb.ingest.readers import extension_readers
from stfdb.ingest.reading import READER_VERSION, ReadKeywords, absolute, read_path, shared_names
from stfdb.ingest.records import Record, StfRecord
from stfdb.transforms import Stf

from ...errors import WarehouseError
from ...names import SYNTHETIC, PathLike, check_name
from ...store.manifest import file_sha256, fingerprint


@dataclass(frozen=True)
class Input:
    """A file, folder or archive, or an STF in memory. With `only`, all else in it is passed over."""

    source: Path | StfRecord
    options: ReadOptions = field(default_factory=ReadOptions)
    overwrite: bool = False
    only: Collection[str] | None = None
    names: Mapping[Path, str] | None = None  # of files whose own names recur among the command's inputs

    def __post_init__(self) -> None:
        catalog = self.source.catalog if isinstance(self.source, StfRecord) else self.options.catalog
        if catalog is not None and check_name("catalog", catalog) == SYNTHETIC:
            raise WarehouseError(f"The catalog {SYNTHETIC} is kept for `stfdb synthesize`. Choose another.")

    @cached_property
    def options_json(self) -> str:
        return json.dumps({k: v for k, v in vars(self.options).items() if v is not None}, sort_keys=True)

    def options_json_of(self, record: StfRecord, file: Path) -> str:
        """The options that give a record again from its file alone, with any name that it got by folder."""
        name = (self.names or {}).get(file)
        if name is None or not record.name.startswith(name) or record.origin.agency_ids:
            return self.options_json
        return replace(self, options=replace(self.options, name=name)).options_json

    def read(self, path: Path, skip: Path) -> Generator[Record, None, None]:
        """The records at `path`, which is the source made absolute. The folder `skip` is passed over."""
        return read_path(path, self.options, skip=skip, names=self.names or {})


def inputs_of(
    sources: PathLike | StfRecord | Iterable[PathLike | StfRecord],
    overwrite: bool = False,
    **keywords: Unpack[ReadKeywords],
) -> list[Input]:
    """The inputs for what a user gave."""
    options = ReadOptions(**keywords)
    inputs = []
    given = [sources] if isinstance(sources, str | os.PathLike | Stf) else list(sources)
    paths = [absolute(Path(source)) for source in given if isinstance(source, str | os.PathLike)]
    if options.name is not None and (len(paths) != 1 or paths[0].is_dir()):
        raise WarehouseError("--name is the name of one file's STF. Give a single file.")
    names = shared_names(paths)
    for source in given:
        if isinstance(source, StfRecord):
            if replace(options, catalog=None) != ReadOptions():
                raise WarehouseError("Options of reading apply to files. Give units to `stfdb.from_arrays`.")
            record = replace(source, catalog=options.catalog or source.catalog)
            inputs.append(Input(record, overwrite=overwrite))
        elif isinstance(source, str | os.PathLike):
            inputs.append(Input(Path(source), options, overwrite, names=names))
        else:
            raise WarehouseError(
                "Only paths and named STFs can be ingested. Make one with `stfdb.from_arrays`."
            )
    return inputs


def signature(path: Path, item: Input, skip: Path) -> str | None:
    """Stays the same for as long as reading the input would give the same records. None if unknown."""
    try:
        state = file_sha256(path) if path.is_file() else _listing(path, skip)
    except OSError:
        return None
    names = sorted(name for file, name in (item.names or {}).items() if path.is_dir() or file == path)
    readers = sorted(extension_readers())
    return (
        fingerprint([state, item.options_json, item.overwrite, READER_VERSION, names, readers])
        if state
        else None
    )


def _listing(folder: Path, skip: Path) -> list[tuple[str, int, int, int]] | None:
    listing = []
    for parent, subfolders, names in os.walk(folder):
        if any(Path(parent, name).is_symlink() for name in subfolders):
            return None
        subfolders[:] = [n for n in subfolders if not n.startswith(".") and Path(parent, n).resolve() != skip]
        for file in (Path(parent, name) for name in names if not name.startswith(".")):
            status = file.stat()
            listing.append((str(file), status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    return sorted(listing)
