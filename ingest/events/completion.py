"""Fill the gaps in STFs' origins from the agencies' descriptions of their earthquakes."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..records import EventRecord, Origin
from .assignment import Member
from .grouping import disagree, group
from .matching import Clue, separation

# Which format is believed first. ComCat revises its hypocentres, and Global CMT keeps the first report.
_FOR_HYPOCENTRES = (
    *("comcat_json", "comcat_search", "comcat_csv", "quakeml", "fdsn_text"),
    *("ndk", "cmtsolution", "tensor_csv"),
)
_FOR_PLANES = ("ndk", "tensor_csv", "cmtsolution", "comcat_json", "quakeml")
_PLANES = ("strike_deg", "dip_deg", "rake_deg", "strike2_deg", "dip2_deg", "rake2_deg")


def completed_origins(members: Sequence[Member], events: Sequence[EventRecord]) -> list[Origin]:
    """Each STF's origin with the time, place, depth, region, title, planes and agency ids that it lacks.

    What it already says is kept, and so are its moment and magnitude, known or not. The order of the STFs
    and of the records does not matter.
    """
    if not events:
        return [member.origin for member in members]
    earthquakes, clues = _Earthquakes(events), [member.clue for member in members]
    numbers = [earthquakes.find(clue) for clue in clues]
    marks: dict[int | None, set[tuple[tuple[str, str], ...]]] = defaultdict(set)
    for number, clue in zip(numbers, clues, strict=True):
        marks[number].add(clue.marks)
    origins = []
    for member, clue, number in zip(members, clues, numbers, strict=True):
        # A date cannot say which of two shocks of that day a record describes.
        if number is None or (clue.may_be_local and any(disagree(clue.marks, m) for m in marks[number])):
            origins.append(member.origin)
        else:
            origins.append(_completed(member.origin, earthquakes.records[number]))
    return origins


class _Earthquakes:
    """The records, gathered by the earthquake that they describe."""

    def __init__(self, events: Sequence[EventRecord]) -> None:
        records = sorted(events, key=lambda record: _rank(record, _FOR_HYPOCENTRES))
        clues = [Clue.of(r.origin, None, r.source.format, (r.source.format, r.key)) for r in records]
        self.records: list[list[EventRecord]] = []
        self._by_id: dict[str, int] = {}
        self._by_day: dict[int | None, list[tuple[Clue, int]]] = defaultdict(list)
        for number, indices in enumerate(group(clues, ids_join_entries=True).earthquakes):
            self.records.append([records[i] for i in indices])
            for i in indices:
                self._by_id.update(dict.fromkeys(clues[i].ids, number))
                self._by_day[clues[i].day].append((clues[i], number))

    def find(self, clue: Clue) -> int | None:
        """The number of the earthquake that fits by the matching rule, if one does."""
        if named := [self._by_id[id_] for id_ in clue.ids if id_ in self._by_id]:
            return min(named)
        if clue.day is None:
            return None
        matches = [
            (cost, number, clue.is_located and other.is_located)
            for day in (clue.day - 1, clue.day, clue.day + 1)
            for other, number in self._by_day.get(day, ())
            if (cost := separation(clue, other)) < math.inf
        ]
        if located := [match for match in matches if match[2]]:
            return min(located)[1]
        return matches[0][1] if len({match[1] for match in matches}) == 1 else None


def _rank(record: EventRecord, formats: tuple[str, ...]) -> tuple[int, str, str, str]:
    source = record.source
    place = formats.index(source.format) if source.format in formats else len(formats)
    return place, source.format, record.key, source.sha256


def _completed(origin: Origin, records: Sequence[EventRecord]) -> Origin:
    for record in records:
        origin = _with_hypocentre(origin, record.origin)
    for record in sorted(records, key=lambda record: _rank(record, _FOR_PLANES)):
        # Planes come whole from one record, since angles of different solutions make no double couple.
        if (origin.strike_deg, origin.dip_deg, origin.rake_deg) == (None, None, None):
            origin = replace(origin, **{name: getattr(record.origin, name) for name in _PLANES})
    aliases = {id_ for record in records for id_ in record.origin.agency_ids} - set(origin.agency_ids)
    return replace(origin, agency_ids=(*origin.agency_ids, *sorted(aliases)))


def _with_hypocentre(origin: Origin, other: Origin) -> Origin:
    own_day, day = origin.origin_date, other.origin_date
    is_that_day = own_day is None or (day is not None and abs((day - own_day).days) <= 1)  # it may be local
    if origin.origin_time is None and is_that_day and (other.origin_time or own_day is None):
        origin = replace(origin, origin_time=other.origin_time, origin_date=day)
    if origin.latitude is None and origin.longitude is None:
        origin = replace(origin, latitude=other.latitude, longitude=other.longitude)
    return replace(
        origin,
        depth_km=other.depth_km if origin.depth_km is None else origin.depth_km,
        region=origin.region or other.region,
        title=origin.title or other.title,
    )
