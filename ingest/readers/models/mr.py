"""USGS's `moment_rate.mr`: in N m/s below a `dt:` line and a title, or in dyne cm/s without a header."""

import re
from collections.abc import Iterator

from ...curves import in_si_units, record_from_rows, scaled
from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import numbers
from ...parsing.rows import sample_rows
from ...parsing.scaling import DYNE_CM, likely_unit
from ...parsing.units import unit_in
from ...records import Origin, StfRecord
from .identity import identify

FORMAT = "mr"

_STEP = re.compile(r'^[ \t"]*dt[ \t]*:', re.IGNORECASE | re.MULTILINE)
_TITLE = re.compile(r"time ?\[s\]\W{1,20}moment_rate", re.IGNORECASE)


def matches(document: Document) -> bool:
    start = document.head[:1000]
    return bool(start) and (document.suffix == ".mr" or bool(_STEP.search(start) and _TITLE.search(start)))


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord]:
    lines = document.lines[:200]
    first = next((i for i, line in enumerate(lines) if numbers(line.replace(":", " "))), 0)
    header = "\n".join(lines[:first])
    identity = identify(document, options)
    record = record_from_rows(
        document,
        FORMAT,
        sample_rows(document, first + 1),
        catalog=identity.catalog,
        name=identity.name,
        origin=Origin(agency_ids=identity.agency_ids),
    )
    label = document.source_file
    if stated := unit_in(header) or ("Nm/s" if _STEP.search(header) or _TITLE.search(header) else None):
        yield in_si_units(record, label, stated, None)
        return
    likely = likely_unit(record.time_s, record.moment_rate_nm_s)
    if likely == DYNE_CM or (likely is None and options.units is None):
        yield scaled(record, label, DYNE_CM)
    else:  # not what USGS wrote: a new file that lost its header, or a user's own
        yield in_si_units(record, label, None, options.units)
