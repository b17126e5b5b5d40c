"""miniSEED 2 files of moment rate, by way of ObsPy. Each channel is one STF."""

import io
import re
import threading
import warnings
from collections import Counter
from collections.abc import Iterator

from ...errors import ReadError
from ...files.document import Document
from ...limits import MAX_SAMPLES
from ...options import ReadOptions
from ...records import Curve
from ...traces import trace_curve

FORMAT = "miniseed"

_RECORD = re.compile(rb"[\d \0]{6}[DRQM][ \0]")
_SHORTEST_RECORD = 128
_LIBMSEED = threading.Lock()  # its messages go through one handler for the whole process
_MAX_BYTES = 12 * MAX_SAMPLES  # doubles, with their records' headers


def matches(document: Document) -> bool:
    return bool(_RECORD.match(document.data)) and b"\0" in document.data[8:64]


def read(document: Document, options: ReadOptions) -> Iterator[Curve | ReadError]:
    import obspy
    from obspy.io.mseed import InternalMSEEDWarning

    if len(document.data) > _MAX_BYTES:
        raise document.error(
            f"the file holds more than the limit of {MAX_SAMPLES:,} samples. Cut it to the STF."
        )
    for start in range(0, len(document.data), _SHORTEST_RECORD):
        if _RECORD.match(document.data, start) and not document.data[start + 8 : start + 20].isascii():
            raise document.error(f"the miniSEED record at byte {start:,} is damaged: its codes are not text.")
    try:
        with _LIBMSEED, warnings.catch_warnings(action="ignore"):
            warnings.simplefilter("error", InternalMSEEDWarning)  # ObsPy would skip a damaged record
            traces = list(obspy.read(io.BytesIO(document.data), format="MSEED", check_compression=False))
    except Exception as error:  # ObsPy raises many kinds
        raise document.error(f"the miniSEED file is cut short or damaged ({error!s:.200}).") from None
    pieces = Counter(trace.id for trace in traces)
    for trace in {trace.id: trace for trace in traces}.values():
        label = trace.id.strip(".") if len(pieces) > 1 else None
        if pieces[trace.id] == 1:
            yield trace_curve(trace, label)
        else:
            cause = "the trace has gaps or overlaps. Merge its pieces into one, and fill the gaps."
            yield document.error(cause).within(label)
