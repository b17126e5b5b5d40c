"""Fill the gaps in an STF's origin from the agencies' descriptions of its earthquake."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..records import EventRecord, Origin
from .grouping import group
from .matching import MAX_TIME_S, Clue, separation

# Which format is believed first. ComCat revises its hypocentres; Global CMT keeps the first report.
_FOR_HYPOCENTRES = ("comcat_json", "comcat_search", "comcat_csv", "quakeml", "ndk", "tensor_csv")
_FOR_PLANES = ("ndk", "tensor_csv", "comcat_json", "quakeml", "comcat_csv")


class Completer:
    """Earthquakes as the given records describe them together, whatever the records' order."""

    def __init__(self, events: Sequence[EventRecord]) -> None:
        records = sorted(events, key=lambda record: _rank(record, _FOR_HYPOCENTRES))
        clues = [Clue.of(r.origin, None, r.source.format, (r.source.format, r.key)) for r in records]
        unlabelled = [None] * len(records)
        self._earthquakes: list[list[EventRecord]] = []
        self._by_id: dict[str, int] = {}
        self._by_day: dict[int | None, list[tuple[Clue, int]]] = defaultdict(list)
        for number, (_, indices) in enumerate(group(clues, unlabelled, unlabelled, ids_join_entries=True)):
            self._earthquakes.append([records[i] for i in indices])
            for i in indices:
                self._by_id.update(dict.fromkeys(clues[i].ids, number))
                self._by_day[clues[i].day].append((clues[i], number))

    def complete(self, origin: Origin, mw: float) -> Origin:
        """`origin` with the time, place, depth, region, planes and agency ids that it lacks.

        What it already says is kept, and so are its moment and magnitude, known or not.
        """
        number = self._find(origin, mw) if self._earthquakes else None
        if number is None:
            return origin
        records = self._earthquakes[number]
        for record in records:
            origin = _with_hypocentre(origin, record.origin)
        for record in sorted(records, key=lambda record: _rank(record, _FOR_PLANES)):
            origin = _with_planes(origin, record.origin)
        aliases = {id_ for record in records for id_ in record.origin.agency_ids} - set(origin.agency_ids)
        return replace(origin, agency_ids=(*origin.agency_ids, *sorted(aliases)))

    def _find(self, origin: Origin, mw: float) -> int | None:
        named = [self._by_id[id_] for id_ in origin.agency_ids if id_ in self._by_id]
        if named:
            return min(named)
        clue = Clue.of(origin, mw)
        if clue.day is None:
            return None
        near_midnight = clue.time_s is not None and (clue.time_s + MAX_TIME_S) % 86400 <= 2 * MAX_TIME_S
        days = (clue.day - 1, clue.day, clue.day + 1) if near_midnight else (clue.day,)
        matches = [
            (cost, number, clue.is_located and other.is_located)
            for day in days
            for other, number in self._by_day.get(day, ())
            if (cost := separation(clue, other)) < math.inf
        ]
        located = [match for match in matches if match[2]]
        if located:
            return min(located)[1]
        return matches[0][1] if len({match[1] for match in matches}) == 1 else None


def _rank(record: EventRecord, formats: tuple[str, ...]) -> tuple[int, str, str, str]:
    source = record.source
    place = formats.index(source.format) if source.format in formats else len(formats)
    return place, source.format, record.key, source.sha256


def _with_hypocentre(origin: Origin, other: Origin) -> Origin:
    if origin.origin_time is None and origin.origin_date in (None, other.origin_date):
        origin = replace(origin, origin_time=other.origin_time, origin_date=other.origin_date)
    if origin.latitude is None and origin.longitude is None:
        origin = replace(origin, latitude=other.latitude, longitude=other.longitude)
    depth_km = other.depth_km if origin.depth_km is None else origin.depth_km
    return replace(origin, depth_km=depth_km, region=origin.region or other.region)


def _with_planes(origin: Origin, other: Origin) -> Origin:
    """Planes come whole from one source: angles of different solutions make no double couple."""
    if (origin.strike_deg, origin.dip_deg, origin.rake_deg) != (None, None, None):
        return origin
    return replace(
        origin,
        strike_deg=other.strike_deg,
        dip_deg=other.dip_deg,
        rake_deg=other.rake_deg,
        strike2_deg=other.strike2_deg,
        dip2_deg=other.dip2_deg,
        rake2_deg=other.rake2_deg,
    )
