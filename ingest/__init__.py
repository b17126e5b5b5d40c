"""Downloads, and one reader per format: bytes in, records out."""

from .arrays import from_arrays, from_trace
from .errors import DownloadError, ReadError
from .options import ReadOptions
from .reading import read, read_bytes, read_path
from .records import EventRecord, Origin, Rejection, StfRecord, Subfaults

__all__ = [
    "DownloadError",
    "EventRecord",
    "Origin",
    "ReadError",
    "ReadOptions",
    "Rejection",
    "StfRecord",
    "Subfaults",
    "from_arrays",
    "from_trace",
    "read",
    "read_bytes",
    "read_path",
]
