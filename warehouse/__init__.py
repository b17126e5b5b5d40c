"""A warehouse of earthquake source time functions (STFs), their subevents, and rupture simulations.

`stfdb.open("data")` gives a `Warehouse` to query, and `stfdb.read("my_stf.txt")` the STF in a file.
`stfdb.decompose` splits an STF into subevents, and `stfdb.analyze` derives everything for it in memory.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .environment import prepare as _prepare
from .version import __version__

_prepare()

if TYPE_CHECKING:
    from stfdb.ingest.account import Account
    from stfdb.ingest.arrays import from_arrays, from_trace
    from stfdb.ingest.errors import DownloadError, ReadError, ReadWarning
    from stfdb.ingest.reading import read
    from stfdb.ingest.records import StfRecord
    from stfdb.transforms import Method, Stf, decompose
    from stfdb.transforms.extensions import ExtensionWarning

    from .api import Warehouse, open
    from .derived.calibration import load_calibration
    from .derived.product import Product
    from .errors import LockedError, NotFoundError, NoWarehouseError, QueryError, WarehouseError
    from .export.tables import to_csv
    from .progress import Reporter
    from .query.analysis import Analysis, analyze
    from .query.database import Database
    from .query.dictionary import describe_view, list_examples, list_views
    from .query.stack import Stack
    from .reports import IngestReport, Problem
    from .sandbox.parent import GuardedResult
    from .sandbox.reading import read_guarded
    from .schema import Column
    from .schema.conventions import Convention

# Each name is imported when it is first used, so that `import stfdb` and a worker's start cost nothing.
_MODULES = {
    "query.analysis": ("Analysis", "analyze"),
    "api": ("Warehouse", "open"),
    "derived.calibration": ("load_calibration",),
    "derived.product": ("Product",),
    "schema": ("Column",),
    "ingest.account": ("Account",),
    "transforms.extensions": ("ExtensionWarning",),
    "schema.conventions": ("Convention",),
    "query.database": ("Database",),
    "query.dictionary": ("describe_view", "list_examples", "list_views"),
    "errors": ("LockedError", "NotFoundError", "NoWarehouseError", "QueryError", "WarehouseError"),
    "ingest.arrays": ("from_arrays", "from_trace"),
    "ingest.reading": ("read",),
    "ingest.errors": ("DownloadError", "ReadError", "ReadWarning"),
    "ingest.records": ("StfRecord",),
    "progress": ("Reporter",),
    "reports": ("IngestReport", "Problem"),
    "sandbox.parent": ("GuardedResult",),
    "sandbox.reading": ("read_guarded",),
    "query.stack": ("Stack",),
    "export.tables": ("to_csv",),
    "transforms": ("Method", "Stf", "decompose"),
}

__all__ = [
    "Account",
    "Analysis",
    "Column",
    "Convention",
    "Database",
    "DownloadError",
    "ExtensionWarning",
    "GuardedResult",
    "IngestReport",
    "LockedError",
    "Method",
    "NoWarehouseError",
    "NotFoundError",
    "Problem",
    "Product",
    "QueryError",
    "ReadError",
    "ReadWarning",
    "Reporter",
    "Stack",
    "Stf",
    "StfRecord",
    "Warehouse",
    "WarehouseError",
    "__version__",
    "analyze",
    "decompose",
    "describe_view",
    "from_arrays",
    "from_trace",
    "list_examples",
    "list_views",
    "load_calibration",
    "open",
    "read",
    "read_guarded",
    "to_csv",
]


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"stfdb.{module}"), name)
        raise AttributeError(f"module 'stfdb' has no attribute {name!r}")
