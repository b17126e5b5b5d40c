"""QuakeML 1.2: each event's preferred hypocentre, magnitude and focal mechanism.

A file with a document type declaration is refused, so no entity is ever expanded or fetched.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from xml.etree.ElementTree import Element, ParseError, fromstring

from stfdb.transforms.errors import ParameterError

from ...errors import ReadError
from ...files.document import Document
from ...options import ReadOptions
from ...records import EventRecord, Origin
from .fields import TENSOR_COLUMNS, EventEntry, each_record, gcmt_id, record_key

FORMAT = "quakeml"
_ROOT = re.compile(r"<(?:\w{1,20}:)?quakeml\b", re.IGNORECASE)
_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.IGNORECASE)
_ANSS = "{http://anss.org/xmlns/catalog/0.1}"


def matches(document: Document) -> bool:
    return document.head.lstrip().startswith("<") and _ROOT.search(document.head) is not None


def read(document: Document, options: ReadOptions) -> Iterator[EventRecord | ReadError]:
    document = _as_declared(document)
    text = document.text.lstrip()
    if "<!DOCTYPE" in text:
        line = document.text.count("\n", 0, document.text.index("<!DOCTYPE")) + 1
        raise document.error("QuakeML has no DOCTYPE, and entities are not expanded. Remove it.", line)
    try:
        root = fromstring(text)
    except ParseError as error:
        line = error.position[0] + document.text.count("\n", 0, len(document.text) - len(text))
        cause = str(error).partition(":")[0]
        raise document.error(f"the XML is damaged or cut short ({cause}). Download it again.", line) from None
    source = document.source(FORMAT)

    def record(numbered: tuple[int, Element]) -> EventRecord | None:
        count, event = numbered
        if _text(event, "type") == "not existing":
            return None
        entry = EventEntry(document, name=f"event {count}")
        origin = _origin(entry, event)
        if origin.origin_date is None and not origin.agency_ids:
            raise entry.error("it has neither an origin time nor a ComCat id. Add one, or remove the event.")
        unnamed = f"{event.get('publicID')} {origin.origin_date}"  # some writers number events from 1
        return EventRecord(record_key(origin, unnamed), origin, source)

    found = list(each_record(document, enumerate(root.iterfind("{*}eventParameters/{*}event"), 1), record))
    if not found:
        raise document.error("the QuakeML holds no event.")
    return iter(found)


def _as_declared(document: Document) -> Document:
    if document.encoding is None and (declared := _ENCODING.match(document.head)):
        with suppress(ParameterError):
            return replace(document, encoding=ReadOptions(encoding=declared[1]).encoding)
    return document


def _text(element: Element, path: str) -> str:
    return (element.findtext("/".join(f"{{*}}{tag}" for tag in path.split("/"))) or "").strip()


def _by_preference(event: Element, tag: str) -> list[Element]:
    """An event's origins, magnitudes or mechanisms, the preferred first; an empty one if it has none."""
    preferred = _text(event, f"preferred{tag[0].upper()}{tag[1:]}ID")
    found = sorted(event.iterfind(f"{{*}}{tag}"), key=lambda child: child.get("publicID") != preferred)
    return found or [Element(tag)]


def _origin(entry: EventEntry, event: Element) -> Origin:
    start = min(_by_preference(event, "origin"), key=lambda origin: _text(origin, "type") == "centroid")
    when = entry.time(text) if (text := _text(start, "time/value")) else None
    if _text(start, "type") == "centroid" and isinstance(when, datetime):
        when = when.date()  # a centroid time lies mid-rupture, so it is no origin time
    depth_m = entry.number("depth in m", _text(start, "depth/value"), -1e5, 1e6)
    size = min(_by_preference(event, "magnitude"), key=lambda m: _text(m, "type").lower()[:2] != "mw")
    names = {_text(note, "type"): _text(note, "text") for note in event.iterfind("{*}description")}
    name, ids = names.get("earthquake name", ""), []
    if event.get(f"{_ANSS}eventid"):
        ids.append(event.get(f"{_ANSS}eventsource", "") + event.get(f"{_ANSS}eventid", ""))
    if gcmt_id(name):
        ids.append(gcmt_id(name))
        name = ""
    origin = entry.origin(
        when,
        _text(start, "latitude/value"),
        _text(start, "longitude/value"),
        None if depth_m is None else depth_m / 1000,
        _text(size, "mag/value"),
        names.get("Flinn-Engdahl region") or names.get("region name") or name,
        ids,
    )
    moment_nm = None
    for mechanism in _by_preference(event, "focalMechanism"):
        planes = [f"nodalPlanes/nodalPlane{n}/{a}/value" for n in (1, 2) for a in ("strike", "dip", "rake")]
        origin = entry.with_planes(origin, [_text(mechanism, path) for path in planes])
        if origin.strike_deg is None:
            tensor = [f"momentTensor/tensor/{component.title()}/value" for component in TENSOR_COLUMNS]
            origin = entry.with_tensor(origin, [_text(mechanism, path) for path in tensor])
        stated_nm = entry.number("moment", _text(mechanism, "momentTensor/scalarMoment/value"), 0, 1e40)
        if origin.strike_deg is not None:
            return replace(origin, catalog_moment_nm=stated_nm or moment_nm)
        moment_nm = moment_nm or stated_nm or None
    return replace(origin, catalog_moment_nm=moment_nm)
