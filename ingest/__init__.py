"""From a download or a user's file to checked records.

`fetch/` downloads, `files/` turns paths into documents, and one of the `readers/` finds the curves in each,
with the help of `parsing/`. `conversion` brings a curve to SI units and keeps the `account` of how, `curves`
and `sense` check it, and `events/` matches the records into earthquakes. `reading` runs these steps.
"""

from .account import Account, Fact
from .arrays import from_arrays, from_trace
from .errors import DownloadError, ReadError, ReadWarning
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
    "ReadWarning",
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
