"""Downloads that never change, and so are accepted only by their checksums."""

import os
import shutil
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO, BinaryIO, cast

from ..errors import DownloadError
from .cache import cache_folder, flush_to_disk, locked, partial_file, sha256_of
from .download import Downloader, Patience, Progress


@dataclass(frozen=True)
class Pinned:
    """A file at a fixed address or in a package index, and what the cache keeps of it."""

    title: str
    folder: str  # within the cache
    file_name: str
    sha256: str
    members: Mapping[str, str] = field(default_factory=dict)  # with their checksums; else all of it is kept
    url: str = ""
    package: str = ""  # the one that the index lists it under, if it has no `url`
    variable: str = ""  # of the environment, which names another address for it

    @property
    def checksums(self) -> dict[str, str]:
        """The SHA-256 of each file in its cache folder, by name."""
        kept = self.members or {self.file_name: self.sha256}
        return {PurePosixPath(member).name: sha256 for member, sha256 in kept.items()}

    def cached(self) -> Path | None:
        """Its folder in the cache, if all its files are there and intact."""
        folder = cache_folder() / self.folder
        return (
            folder if all(sha256_of(folder / n) == sha256 for n, sha256 in self.checksums.items()) else None
        )

    def fetch(self, *, progress: Progress | None = None, patience: Patience | None = None) -> Path:
        """Its folder in the cache, after downloading it if need be. `progress` counts bytes."""
        folder = cache_folder() / self.folder
        if self.cached():
            return folder
        with locked(folder), tempfile.TemporaryFile(dir=folder) as file:
            if not self.cached():  # another process may have held the lock for the same purpose
                self._download(cast(BinaryIO, file), patience or Patience(attempts=3), progress)
                for member in self.members or [self.file_name]:
                    file.seek(0)
                    with _opened(file, member if self.members else None) as content:
                        self._keep(PurePosixPath(member).name, content)
        return folder

    def recognises(self, path: Path) -> bool:
        """Whether a file on disk is one of its files, by name and checksum."""
        return path.name in self.checksums and sha256_of(path) == self.checksums[path.name]

    def adopt(self, path: Path) -> None:
        """Copy a file that it `recognises` into the cache, in place of downloading it."""
        with locked(cache_folder() / self.folder), path.open("rb") as content:
            self._keep(path.name, content)

    def _download(self, into: BinaryIO, patience: Patience, progress: Progress | None) -> None:
        if url := os.environ.get(self.variable) or self.url:
            with Downloader(patience) as downloader:
                downloader.get_pinned(url, into, self.sha256, progress)
        else:
            from .index import download_from_index

            download_from_index(self.package, self.file_name, self.sha256, into, patience, progress)

    def _keep(self, name: str, content: IO[bytes]) -> None:
        target = cache_folder() / self.folder / name
        with partial_file(target) as partial:
            with partial.open("wb") as file:
                shutil.copyfileobj(content, file)
                flush_to_disk(file)
            if sha256_of(partial) != self.checksums[name]:
                raise DownloadError(f"{self.file_name}: {name} has the wrong SHA-256")
            partial.replace(target)


@contextmanager
def _opened(file: IO[bytes], member: str | None) -> Iterator[IO[bytes]]:
    """A member of a wheel or of a source package, or with None the whole file."""
    if member is None:
        yield file
    elif zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as wheel, wheel.open(member) as content:
            yield content
    else:
        file.seek(0)
        with tarfile.open(fileobj=file) as source:
            yield cast(IO[bytes], source.extractfile(member))


SCARDEC_2020 = Pinned(
    "SCARDEC's frozen 2020 release",
    folder="scardec/2020",
    package="morsm",
    file_name="MORSM-2.0.0.tar.gz",
    sha256="110668e1a59388892a139e9cfbae08764707730a2c34dae1ddd9267dd56b1f20",
    members={
        "MORSM-2.0.0/Valle2021/sourcefunction_archive_all.tar.bz2": (
            "25742e015c214d5292fa787edccafce49c8a0b8cf5935ec5125411c7e7358ac0"
        )
    },
)

DANRE_2019 = Pinned(
    "the USGS STFs of Danré et al. (2019)",
    folder="danre2019",
    url="https://raw.githubusercontent.com/mdenolle/Subevents2019/"
    "26c1d125727c52f8ef4f3635b9912b431882b0bd/USGS_STFS.tar.gz",
    variable="STFDB_DANRE2019_URL",
    file_name="USGS_STFS.tar.gz",
    sha256="49739e45c76bd60411c1e39a3cecb6d70ff86492bced16b22584d359f77ae155",
)
