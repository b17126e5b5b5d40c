"""USGS's `moment_rate.mr`: in N m/s below a `dt:` line and a title, or in dyne cm/s without a header."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...files.document import Document
from ...options import ReadOptions
from ...parsing.headings import Heading
from ...parsing.notes import Notes
from ...parsing.numbers import numbers
from ...parsing.rows import fixed_curve
from ...parsing.table_layout import is_comment
from ...parsing.units import kind_of
from ...records import Curve, Origin
from ...sense import likely_unit
from .identity import identify

FORMAT = "mr"

_STEP = re.compile(r'^[ \t"]*dt[ \t]*:', re.IGNORECASE | re.MULTILINE)
_TITLE = re.compile(r"time ?\[\w+\]\W{1,20}(moment_rate(?: ?\[.*\])?)", re.IGNORECASE)


def matches(document: Document) -> bool:
    start = document.head[:1000]
    return bool(start) and (document.suffix == ".mr" or bool(_STEP.search(start) and _TITLE.search(start)))


def read(document: Document, options: ReadOptions) -> Iterator[Curve]:
    lines = document.lines
    first = next((i for i, line in enumerate(lines[:200]) if numbers(line.replace(":", " "))), 0)
    header = "\n".join(lines[:first])
    identity = identify(document, options)
    origin = Origin(agency_ids=identity.agency_ids)
    curve = fixed_curve(document, first + 1, identity.catalog, identity.name, origin)
    notes = Notes.of([*lines[:first], *filter(is_comment, lines[-20:])])
    title = _TITLE.search(header)
    time_unit, rate_unit = notes.time_unit(None) or "s", notes.rate_unit(title and Heading.of(title[1]).unit)
    if title or _STEP.search(header):
        rate_unit = notes.rate_unit("N m/s") if kind_of(rate_unit) == "factor" else rate_unit or "N m/s"
    elif rate_unit is None and len(time := np.asarray(curve.time)):
        # Without a header it is USGS's old unit, unless the curve or the user says that it is not USGS's.
        likely = likely_unit(time, np.asarray(curve.rate))
        rate_unit = "dyne cm/s" if likely != 1 and (likely or options.units is None) else None
    if kind_of(rate_unit) == "moment" and notes.quantity != "moment":  # the title says [Nm] for N m/s
        rate_unit = re.sub(r"(?i)(?<=m)\b", "/s", str(rate_unit), count=1)
    is_fixed = kind_of(time_unit) == "time" and kind_of(rate_unit) == "rate"
    yield replace(curve, time_unit=time_unit, rate_unit=rate_unit, is_fixed=is_fixed)
