"""One reader per format: `curves/`, binary `containers/`, finite-fault `models/` and event `metadata/`.

To add a format here, write a module with `FORMAT`, `matches` and `read`, which are the fields of `Reader`,
and name it in `BUILT_IN`. Another package lists a `Reader` in the entry-point group `stfdb.readers`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from stfdb.transforms.extensions import load_extensions

from ..errors import ReadError
from ..files.document import Document
from ..options import ReadOptions
from ..records import Curve, Record

GROUP = "stfdb.readers"

# The first that matches reads the file, so the most general comes last.
BUILT_IN = (
    "curves.scardec",
    "curves.newstf",
    "containers.parquet",
    "containers.numpy_arrays",
    "containers.matlab",
    "containers.hdf5",
    "containers.workbook",
    "curves.sac",
    "curves.miniseed",
    "models.param",
    "models.fsp",
    "models.ffm_geojson",
    "models.srf",
    "models.cmtsolution",
    "models.mr",
    "metadata.quakeml",
    "metadata.ndk",
    "metadata.comcat_json",
    "metadata.tensor_csv",
    "metadata.comcat_csv",
    "metadata.id_map_csv",
    "curves.seissol",
    "curves.table",
)


@dataclass(frozen=True)
class Reader:
    """A file format: its name, a cheap test of whether a file is in it, and how to read such a file.

    `read` yields a `Curve` for each STF, and stfdb gives it an id, provenance, SI units and checks. It raises
    `document.error(cause, line)` for a file that it cannot read, or yields that error in place of one bad
    record among good ones. It may also yield finished records.

    >>> def read(document, options):
    ...     step_ms, *rates = map(float, document.text.split()[1:])
    ...     yield Curve([i * step_ms for i in range(len(rates))], rates, "ms", "1e15 N m/s")
    >>> reader = Reader("steps", lambda document: document.head.startswith("STEPS"), read)
    >>> reader.matches(Document("a.txt", b"STEPS 100 0 4 0"))
    True
    """

    format: str
    matches: Callable[[Document], bool]
    read: Callable[[Document, ReadOptions], Iterable[Curve | Record | ReadError]]


def built_in_readers() -> Iterator[Reader]:
    """The readers of this package in turn, each imported when it is first reached."""
    return map(_load, BUILT_IN)


@cache
def extension_readers() -> dict[str, Reader]:
    """The readers of other packages, by the names of their entry points."""
    return load_extensions(GROUP, Reader)


@cache
def _load(name: str) -> Reader:
    module = import_module(f"{__name__}.{name}")
    return Reader(module.FORMAT, module.matches, module.read)
