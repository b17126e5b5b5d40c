"""CMTSOLUTION, as Global CMT, SPECFEM and USGS write it: point sources, with moments in dyne cm.

Several sources of one earthquake are a finite-fault model. One source alone is event metadata.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import timedelta

import numpy as np

from stfdb.transforms.magnitude import moment_magnitude
from stfdb.transforms.source.finite_fault import sum_sampled_pulses
from stfdb.transforms.stf import Floats

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...parsing.numbers import numbers, quoted
from ...parsing.units import DYNE_CM
from ...records import EventRecord, Origin, StfRecord, Subfaults
from ..metadata.fields import TENSOR_COLUMNS, EventEntry, each_record, gcmt_id, record_key
from .identity import Identity
from .subfaults import Notes, check_count, model_record, static_model

FORMAT = "cmtsolution"

_SIGNATURE = re.compile(r"^\W{0,20}(?:half[ _]duration|mrr)[ \t]*:", re.IGNORECASE | re.MULTILINE)
_FIELD = re.compile(r"([a-z][a-z _]{2,20}?)[ \t]*:[ \t]*(.*)", re.IGNORECASE)
_NUMBER = r"((?:\s+[+-]?|-)\d+(?:\.\d*)?)"
_HYPOCENTRE = re.compile(
    r"[A-Z]{0,4}\s*(\d{4})\s+(\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d\d?(?:\.\d*)?)"
    rf"{_NUMBER * 3}(?:{_NUMBER}){{0,2}}(?P<region>.*)",
    re.IGNORECASE,
)
_SYNONYMS = {"latorutm": "latitude", "longorutm": "longitude"}
# Each number of a source, with its range.
_NUMBERS = {
    "time shift": (-1e6, 1e6),
    "half duration": (0, 1e6),
    "latitude": (-90, 90),
    "longitude": (-360, 360),
    "depth": (-10, 1000),
    **dict.fromkeys(TENSOR_COLUMNS, (-1e32, 1e32)),
}
_TRIANGLE = 16 - np.abs(np.arange(-16.0, 16))  # in samples, which the STF's time step resolves
_STEP_SHARE = 0.1  # of the span of the time shifts: how long a source without a duration is taken to last
_ROUNDING_S = 1e-3


@dataclass
class _Source:
    """A point source as it is written: its hypocentre line, and the line and text of each field."""

    line: int
    hypocentre: str
    fields: dict[str, tuple[int, str]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.fields.get("event name", (0, ""))[1]

    @property
    def when(self) -> tuple[float, ...] | None:
        match = _HYPOCENTRE.fullmatch(self.hypocentre)
        return tuple(map(float, match.groups()[:6])) if match else None


def matches(document: Document) -> bool:
    return len(_SIGNATURE.findall(document.head[:4000])) >= 2


def read(document: Document, options: ReadOptions) -> Iterator[StfRecord | EventRecord | ReadError]:
    earthquakes = _earthquakes(_sources(document))
    n_models = sum(len(sources) > 1 for sources in earthquakes)

    def record(sources: list[_Source]) -> StfRecord | EventRecord:
        origins = [_hypocentre(document, source) for source in sources]
        values = np.array([_values(document, source) for source in sources])
        tensors = values[:, 5:] * DYNE_CM
        origin = EventEntry(document, sources[0].line).with_tensor(origins[0], tensors.sum(axis=0).tolist())
        moments_nm = np.sqrt(tensors**2 @ [0.5, 0.5, 0.5, 1, 1, 1])
        if len(sources) == 1:
            if moment_nm := float(moments_nm[0]):
                origin = replace(origin, catalog_moment_nm=moment_nm, catalog_mw=moment_magnitude(moment_nm))
            return EventRecord(record_key(origin), origin, document.source(FORMAT))
        values[:, 0] += [_seconds_after(origin, own) for own in origins]
        name = document.stem if n_models == 1 else f"{document.stem}_{sources[0].name or sources[0].line}"
        identity = Identity(options.catalog or "user", name, origin.agency_ids)
        return _model(document, identity, origin, values, moments_nm, [source.line for source in sources])

    return each_record(document, earthquakes, record)


def _sources(document: Document) -> list[_Source]:
    """The file's sources. Each starts at a hypocentre line, or where a field comes a second time."""
    sources: list[_Source] = []
    heading = (0, "")
    for line, text in enumerate(document.lines, 1):
        text = text[:300].strip(' \t",;\xa0')
        if not text or text.startswith(("#", "```")):
            continue
        if not (match := _FIELD.fullmatch(text)):
            heading = (line, text)
            continue
        key = " ".join(match[1].lower().replace("_", " ").split())
        key = _SYNONYMS.get(key, key)
        if key in _NUMBERS or key == "event name":
            if heading[0] or not sources or key in sources[-1].fields:
                sources.append(_Source(heading[0] or line, heading[1]))
                check_count(document, len(sources))
            sources[-1].fields[key], heading = (line, match[2]), (0, "")
    if not sources:
        raise document.error("the file holds no point source.")
    if heading[0] and _HYPOCENTRE.fullmatch(heading[1]):  # the file ends after a hypocentre line
        sources.append(_Source(*heading))
    return sources


def _earthquakes(sources: list[_Source]) -> list[list[_Source]]:
    """The sources by earthquake. Those of one earthquake share their origin time or their name.

    A source whose hypocentre line is damaged stays with the one before it, so that no model loses moment
    unnoticed, unless both have names of Global CMT that tell them apart.
    """
    earthquakes: list[list[_Source]] = []
    by_key: dict[object, list[_Source]] = {}
    for source in sources:
        keys = [key for key in (source.when, source.name) if key]
        held = next((by_key[key] for key in keys if key in by_key), None)
        is_unsure = earthquakes and not (source.when and earthquakes[-1][-1].when)
        if held is None and is_unsure and not re.fullmatch(r"[A-Z]?(\d{6}|\d{12})[A-Z]", source.name):
            held = earthquakes[-1]
        if held is None:
            earthquakes.append(held := [])
        held.append(source)
        by_key |= dict.fromkeys(keys, held)
    return earthquakes


def _hypocentre(document: Document, source: _Source) -> Origin:
    entry, match = EventEntry(document, source.line), _HYPOCENTRE.fullmatch(source.hypocentre)
    if match is None:
        raise entry.error(
            "a source must start with a line of its catalog, date, time, latitude, longitude and depth, "
            f"but has {quoted(source.hypocentre) if source.hypocentre else 'none'}. Correct it."
        )
    year, month, day, hour, minute, second = map(float, match.groups()[:6])
    written = f"{year:04.0f}-{month:02.0f}-{day:02.0f}T{hour:02.0f}:{minute:02.0f}:{second:09.6f}"
    when = entry.time(written) if year else None
    return entry.origin(when, match[7], match[8], match[9], None, match["region"], [gcmt_id(source.name)])


def _values(document: Document, source: _Source) -> list[float]:
    """A source's numbers, in the order of `_NUMBERS`."""
    values = []
    for key, (low, high) in _NUMBERS.items():
        line, text = source.fields.get(key, (source.line, ""))
        entry, found = EventEntry(document, line), numbers(text.strip(",;")) or ()
        value = entry.number(key, found[0] if len(found) == 1 and "," not in text else text, low, high)
        if value is None:
            raise entry.error(f"the source lacks its {key}. The file is cut short or damaged.")
        values.append(value)
    return values


def _seconds_after(first: Origin, other: Origin) -> float:
    if first.origin_time is None or other.origin_time is None:
        return 0.0
    return (other.origin_time - first.origin_time) / timedelta(seconds=1)


def _model(
    document: Document,
    identity: Identity,
    origin: Origin,
    values: Floats,
    moment_nm: Floats,
    lines: list[int],
) -> StfRecord:
    """The STF of sources that each release their moment in a triangle."""
    shift_s, half_s, latitude, longitude, depth_km = np.array(values[:, :5].T)
    if not half_s.any() and not np.ptp(shift_s):
        raise document.error(static_model("its sources share one time, and have no duration"), lines[0])
    notes = Notes("dyne cm")
    length_s = np.where(half_s > 0, 2 * half_s, _STEP_SHARE * (np.ptp(shift_s) or half_s.max()))
    start_s, length_s = _pulses(shift_s, length_s, np.ptp(values[:, 2:5], axis=0).any(), notes)
    unknown = np.full(len(lines), np.nan)
    cells = Subfaults(
        segment_index=unknown,
        latitude=latitude,
        longitude=longitude,
        depth_km=depth_km,
        slip_m=unknown,
        strike_deg=unknown,
        dip_deg=unknown,
        rake_deg=unknown,
        length_km=unknown,
        width_km=unknown,
        rupture_time_s=start_s,
        rise_time_s=np.where(half_s > 0, length_s, np.nan),
        moment_nm=moment_nm,
    )

    def curve(start_s: Floats) -> tuple[Floats, Floats]:
        return sum_sampled_pulses(start_s, length_s / len(_TRIANGLE), [_TRIANGLE] * len(lines), moment_nm)

    return model_record(document, FORMAT, identity, origin, cells, curve, notes, lines)


def _pulses(shift_s: Floats, length_s: Floats, is_spread: bool, notes: Notes) -> tuple[Floats, Floats]:
    """When each triangle starts, and how long it lasts.

    Global CMT and SPECFEM shift a source's centroid, and USGS's program WASP shifts its start. WASP's is
    known by a first shift of zero, or by points of a fault that would otherwise slip well before the origin.
    """
    first_s, is_early = shift_s.min(), shift_s < length_s / 2 - _ROUNDING_S
    is_acausal = is_spread and first_s > 0 and (shift_s < 0.4 * length_s).any()
    if abs(first_s) < _ROUNDING_S or is_acausal:
        notes.assume("time shifts", "to each source's start, as WASP writes them", "time_shift_is_start")
        return shift_s, length_s
    notes.assume("time shifts", "to each source's centroid")
    if first_s < 0:
        lead_s = (length_s / 2 - shift_s).max()
        notes.assume("time origin", f"{lead_s:g} s before the origin time", "time_origin_moved")
        return np.maximum(shift_s - length_s / 2 + lead_s, 0), length_s
    if is_early.any():  # a shorter triangle keeps the source's moment and its centroid
        notes.assume("half durations", "cut to the time shift where they exceed it", "rise_time_assumed")
    length_s = np.minimum(length_s, 2 * shift_s)
    return shift_s - length_s / 2, length_s
