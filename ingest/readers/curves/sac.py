"""SAC files of moment rate, binary in either byte order or alphanumeric, by way of ObsPy."""

import io
import struct
import warnings
from collections.abc import Iterator

from ...files.document import Document
from ...limits import MAX_SAMPLES
from ...options import ReadOptions
from ...records import Curve
from ...traces import trace_curve

FORMAT = "sac"

_HEADER_BYTES = 632
_VERSION_AT, _COUNT_AT, _IS_EVEN_AT = 304, 316, 420


def matches(document: Document) -> bool:
    return _byte_order(document) is not None or _is_alphanumeric(document)


def read(document: Document, options: ReadOptions) -> Iterator[Curve]:
    from obspy.io.sac import SACTrace

    if order := _byte_order(document):
        data = document.data
        (count,) = struct.unpack_from(f"{order}i", data, _COUNT_AT)
        if count > MAX_SAMPLES:
            raise document.error(
                f"the trace has more than the limit of {MAX_SAMPLES:,} samples. Resample it."
            )
        if not 0 <= 4 * count <= len(data) - _HEADER_BYTES:
            raise document.error(
                f"the SAC file is cut short: it should hold {count:,} samples. Copy it again."
            )
    else:
        data = document.text.encode("ascii", "replace")
    try:
        with warnings.catch_warnings(action="ignore"):
            sac = SACTrace.read(io.BytesIO(data), ascii=order is None)
            is_series = sac.leven is not False and sac.iftype in ("itime", "iunkn", None)
            trace = sac.to_obspy_trace()
    except Exception as error:  # ObsPy raises many kinds
        raise document.error(f"the SAC file is damaged ({error!s:.200}).") from None
    if not is_series:
        raise document.error("the SAC file is not an evenly sampled time series. Save it as a table instead.")
    yield trace_curve(trace)


def _byte_order(document: Document) -> str | None:
    if len(document.data) >= _HEADER_BYTES:
        for order in "<>":
            (version,) = struct.unpack_from(f"{order}i", document.data, _VERSION_AT)
            (is_even,) = struct.unpack_from(f"{order}i", document.data, _IS_EVEN_AT)
            if version in (6, 7) and is_even in (0, 1, -12345):
                return order
    return None


def _is_alphanumeric(document: Document) -> bool:
    return [len(values) for _, values in document.first_rows] == [5, 5, 5] and "-12345" in document.head[
        :1000
    ]
