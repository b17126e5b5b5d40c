"""Downloads, and one reader per format: bytes in, records out."""

from .account import Account, Fact
from .arrays import from_arrays, from_trace
from .errors import DownloadError, ReadError
from .files.document import Document
from .options import ReadOptions
from .readers import Reader
from .reading import read, read_bytes, read_path
from .records import Curve, EventRecord, Origin, Rejection, StfRecord, Subfaults

__all__ = [
    "Account",
    "Curve",
    "Document",
    "DownloadError",
    "EventRecord",
    "Fact",
    "Origin",
    "ReadError",
    "ReadOptions",
    "Reader",
    "Rejection",
    "StfRecord",
    "Subfaults",
    "from_arrays",
    "from_trace",
    "read",
    "read_bytes",
    "read_path",
]
