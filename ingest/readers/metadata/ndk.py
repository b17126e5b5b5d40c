"""Global CMT's NDK format (Ekström et al. 2012): five lines an earthquake.

The time and place are those of the reference hypocentre on the first line, not the centroid's.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import numbers, quoted
from ...parsing.units import DYNE_CM
from ...records import EventRecord, Origin
from .fields import EventEntry, each_record

FORMAT = "ndk"
_NUMBER = r"((?:\s+-?|-)[0-9]+(?:\.[0-9]*)?)"
_HYPOCENTRE = re.compile(rf"\S{{0,4}}?\s*([0-9]{{4}}/[0-9]+/[0-9]+\s+[0-9:.]+){_NUMBER * 5}(\s.*)?")
_CENTROID = re.compile(r"^[ \t]*CENTROID:", re.MULTILINE | re.IGNORECASE)


def matches(document: Document) -> bool:
    return "CMT:" in document.head and _CENTROID.search(document.head) is not None


def read(document: Document, options: ReadOptions) -> Iterator[EventRecord | ReadError]:
    source = document.source(FORMAT)
    lines = [(line, text.strip()) for line, text in enumerate(document.lines, 1)]
    lines = [(line, text) for line, text in lines if text and not text.startswith("#")]
    # A record is found by its first line or by its third, so a damaged one does not shift the others.
    starts = {index for index, (_, text) in enumerate(lines) if _HYPOCENTRE.fullmatch(text)}
    for index, (_, text) in enumerate(lines):
        if _CENTROID.match(text) and starts.isdisjoint(range(index - 3, index)):
            starts.add(index - 1 if index - 6 in starts else max(index - 2, 0))  # its first line may be lost

    def record(span: tuple[int, int]) -> EventRecord:
        origin = _origin(document, lines[span[0] : span[1]])
        return EventRecord(origin.agency_ids[0], origin, source)

    return each_record(document, pairwise([*sorted(starts), len(lines)]), record)


def _origin(document: Document, record: list[tuple[int, str]]) -> Origin:
    def fault(index: int, expected: str) -> Exception:
        line, text = record[index]
        return document.error(f"expected {expected}, found {quoted(text)}. Mend or remove the record.", line)

    if (hypocentre := _HYPOCENTRE.fullmatch(record[0][1])) is None:
        raise fault(0, "an NDK record's catalog, date, time, latitude, longitude, depth and two magnitudes")
    if len(record) != 5:
        cause = f"the record has {len(record)} lines, and NDK has 5. Mend it, or download the file again."
        raise document.error(cause, record[-1][0])
    if not _CENTROID.match(record[2][1]):
        raise fault(2, "the record's CENTROID line")
    tensor, axes = numbers(record[3][1]) or [], numbers(record[4][1][3:]) or []
    if len(tensor) != 13 or not 0 < tensor[0] < 40:
        raise fault(3, "an exponent and six tensor components with their errors")
    if len(axes) != 16 or not 0 < axes[9] < 1e6:
        raise fault(4, "a version, three principal axes, the scalar moment and two planes")
    moment_nm = axes[9] * 10 ** tensor[0] * DYNE_CM
    mw = 2 / 3 * (math.log10(axes[9]) + tensor[0] + math.log10(DYNE_CM) - 9.1)
    entry, name = EventEntry(document, record[0][0]), record[1][1].split()[0]
    when, latitude, longitude, depth_km = hypocentre.group(1, 2, 3, 4)
    # ComCat's alias for a Global CMT solution is its name after "gcmt".
    origin = entry.origin(
        entry.time(when), latitude, longitude, depth_km, mw, hypocentre[7] or "", [f"gcmt{name}"]
    )
    return EventEntry(document, record[4][0]).with_planes(
        replace(origin, catalog_moment_nm=moment_nm), axes[10:]
    )
