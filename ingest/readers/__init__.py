"""One reader per format. To add a format, write a module like `Reader` and name it in `READERS`."""

from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from typing import Protocol, cast

from ..files.document import Document
from ..options import ReadOptions
from ..records import Record

# The first that matches reads the file, so the most general comes last.
READERS = (
    "curves.scardec",
    "curves.newstf",
    "curves.parquet",
    "curves.sac",
    "curves.miniseed",
    "models.param",
    "models.fsp",
    "models.ffm_geojson",
    "models.srf",
    "models.mr",
    "metadata.quakeml",
    "metadata.ndk",
    "metadata.comcat_json",
    "metadata.tensor_csv",
    "metadata.comcat_csv",
    "metadata.id_map_csv",
    "curves.table",
)


class Reader(Protocol):
    """A module that reads one format. It imports heavy libraries only inside `read`."""

    FORMAT: str

    def matches(self, document: Document) -> bool:
        """Whether the file is in this format, judged cheaply from its `head` or `data`. Never raises."""

    def read(self, document: Document, options: ReadOptions) -> Iterable[Record]:
        """The file's records. Raises `document.error(...)` if it cannot be read."""


def readers() -> Iterator[Reader]:
    """Every reader in turn, each imported when it is first reached."""
    return map(_load, READERS)


@cache
def _load(name: str) -> Reader:
    return cast(Reader, import_module(f"{__name__}.{name}"))
