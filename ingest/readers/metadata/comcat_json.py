"""ComCat's GeoJSON: the result of a search, or one event's detail with its nodal planes."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from ...errors import ReadError
from ...fetch.comcat import PLANE_KEYS, Json, as_object, as_text, event_ids, plane_properties
from ...files.document import Document
from ...options import ReadOptions
from ...records import EventRecord, Origin
from .fields import EventEntry, each_record, plain_text

FORMAT = "comcat_json"
SEARCH_FORMAT = "comcat_search"  # of an event without products, which must not replace its detail
_OBJECT = re.compile(r"\s*(?:(?:```|//).*\n\s*)?\{")  # also below a pasted line, to name that fault
_OWN_KEYS = re.compile(r'"(?:magType|maxAllowed)"\s*:|"title"\s*:\s*"USGS Earthquakes"')
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TIME_RANGE_MS = (-6.2e13, 2.5e14)  # the years 5 to 9892
_SECONDS_BELOW = 1e10  # in milliseconds, this is within four months of 1 January 1970


def matches(document: Document) -> bool:
    return bool(_OBJECT.match(document.head) and _OWN_KEYS.search(document.head))


def read(document: Document, options: ReadOptions) -> Iterator[EventRecord | ReadError]:
    try:
        reply = as_object(json.loads(document.text))
    except json.JSONDecodeError as error:
        cause = f"the JSON is damaged or cut short ({error.msg}, column {error.colno}). Download it again."
        raise document.error(cause, error.lineno) from None
    except (ValueError, RecursionError):
        raise document.error("the JSON is nested too deeply, or holds too long a number.") from None
    if "maxAllowed" in reply:
        raise document.error("this reply of ComCat only counts earthquakes. Save a `query` reply instead.")
    features = reply.get("features", [reply])
    if not isinstance(features, list) or not features:
        raise document.error("this ComCat search found no earthquakes.")
    detail, search = document.source(FORMAT), document.source(SEARCH_FORMAT)

    def record(numbered: tuple[int, object]) -> EventRecord:
        feature = as_object(numbered[1])
        origin = _origin(EventEntry(document, name=f"event {numbered[0]}"), feature)
        is_detail = "products" in as_object(feature.get("properties"))
        return EventRecord(origin.agency_ids[0], origin, detail if is_detail else search)

    return each_record(document, enumerate(features, 1), record)


def _origin(entry: EventEntry, feature: Json) -> Origin:
    properties, ids = as_object(feature.get("properties")), event_ids(feature)
    time_ms = entry.number("time in milliseconds", properties.get("time"), *_TIME_RANGE_MS)
    if time_ms is None or not ids:
        raise entry.error("a ComCat event needs an `id` and a `time`. Download the file again.")
    if time_ms % 1 and abs(time_ms) < _SECONDS_BELOW:
        raise entry.error(f"the time {time_ms} seems to be in seconds. ComCat gives whole milliseconds.")
    point = as_object(feature.get("geometry")).get("coordinates")
    longitude, latitude, depth_km = [*(point if isinstance(point, list) else ()), None, None, None][:3]
    time, region = _EPOCH + timedelta(milliseconds=time_ms), as_text(properties.get("place"))
    origin = entry.origin(time, latitude, longitude, depth_km, properties.get("mag"), region, ids)
    origin = replace(origin, title=plain_text(as_text(properties.get("title"))) or None)
    planes = plane_properties(feature)
    return entry.with_planes(origin, [planes.get(key) for key in PLANE_KEYS])
