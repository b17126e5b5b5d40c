"""Give each STF the id of its earthquake. The rule that tells earthquakes apart is in `matching`."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from ..records import Origin
from .grouping import group
from .matching import Clue

# Catalogs that name each earthquake once. SCARDEC's average and optimal STFs share their names.
_LISTS = {"scardec": "scardec", "scardec_optimal": "scardec", "usgs_2019": "usgs_2019"}
_DATED_ID = re.compile(r"([0-9]{8})_")


@dataclass(frozen=True)
class Member:
    """An STF as matching sees it, with the ids that its earthquake has had so far."""

    stf_id: str
    catalog: str
    origin: Origin
    mw: float | None
    event_id: str | None = None
    former_event_ids: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.stf_id.removeprefix(f"{self.catalog}:")

    @property
    def clue(self) -> Clue:
        listed_in = _LISTS.get(self.catalog)
        entry = None if listed_in is None else (listed_in, self.name)
        return Clue.of(self.origin, self.mw, self.catalog, entry, self.name)


class Assignment(NamedTuple):
    """An STF's earthquake. A likely duplicate is one that its catalog seems to list twice."""

    event_id: str
    former_event_ids: tuple[str, ...]
    is_likely_duplicate: bool


def assign_events(members: Sequence[Member], taken: Collection[str] = ()) -> list[Assignment]:
    """The earthquake of each STF. Which STFs share one depends on neither their order nor their ids so far.

    An earthquake keeps its id. Where two become one, the id of the one becomes a former id of the other.
    Where one becomes two, the id stays with the STF that it was named after. A new id is `YYYYMMDD_HHMMSS`,
    without a time `YYYYMMDD_<agency id or name>`, and without a date the agency id or the `stf_id`. One that
    is in use, here or in `taken`, gets the suffix `_2`, `_3`, ...

    >>> first = Member("usgs:a", "usgs", Origin(agency_ids=("us1",)), 7.0, event_id="us1")
    >>> second = Member("usgs:b", "usgs", Origin(agency_ids=("us1", "at2")), 7.0, event_id="at2")
    >>> assign_events([first, second])[1]
    Assignment(event_id='us1', former_event_ids=('at2',), is_likely_duplicate=False)
    """
    clues = [member.clue for member in members]
    # STFs that say the same (one earthquake seen at many stations) are matched once.
    alike: dict[tuple[Clue, int], list[int]] = {}
    for i in sorted(range(len(members)), key=lambda i: _seniority(clues[i], members[i])):
        clue = clues[i]
        is_telling = clue.time_s is not None or (clue.day and clue.place) or clue.ids or clue.entry
        alike.setdefault((clue, -1 if is_telling else i), []).append(i)
    grouped, held = group([clue for clue, _ in alike]), list(alike.values())
    earthquakes = [[i for node in nodes for i in held[node]] for nodes in grouped.earthquakes]
    duplicates = {i for node in grouped.duplicates for i in held[node]}

    inherited = _inherited_ids([[members[i] for i in indices] for indices in earthquakes])
    used = {*taken, *(id_ for ids in inherited.values() for id_ in ids)}
    assigned: dict[int, Assignment] = {}
    for number, indices in enumerate(earthquakes):
        event_id, *former = inherited.get(number) or [_claim(_fresh_id(members[indices[0]]), used)]
        assigned |= {i: Assignment(event_id, tuple(sorted(former)), i in duplicates) for i in indices}
    return [assigned[i] for i in range(len(members))]


def _seniority(clue: Clue, member: Member) -> tuple[float, float, bool, str]:
    """The STF that sorts first names its earthquake."""
    time_s = math.inf if clue.time_s is None else clue.time_s
    return time_s, clue.day or math.inf, not clue.ids, member.stf_id


def _inherited_ids(earthquakes: Sequence[Sequence[Member]]) -> dict[int, list[str]]:
    """The ids that each earthquake has had, starting with the one that it keeps. No id goes to two."""
    claims: dict[str, list[tuple[bool, bool, int, int]]] = defaultdict(list)
    for number, members in enumerate(earthquakes):
        current = {member.event_id for member in members}
        for rank, member in enumerate(members):
            for id_ in filter(None, (member.event_id, *member.former_event_ids)):
                if _fits_date(id_, member):
                    claims[id_].append((not _is_named_after(id_, member), id_ not in current, rank, number))
    won: dict[int, list[tuple[bool, int, str]]] = defaultdict(list)
    for id_, rivals in claims.items():
        _, is_former, rank, number = min(rivals)
        won[number].append((is_former, rank, id_))
    return {number: [id_ for *_, id_ in sorted(ids)] for number, ids in won.items()}


def _fits_date(event_id: str, member: Member) -> bool:
    """False if the id's date is no longer the STF's, as when its file now holds another earthquake."""
    try:
        named_day = date.fromisoformat(dated[1]) if (dated := _DATED_ID.match(event_id)) else None
    except ValueError:
        return True
    day = member.origin.origin_time.date() if member.origin.origin_time else member.origin.origin_date
    return named_day is None or (day is not None and abs(day - named_day) <= timedelta(days=1))


def _is_named_after(event_id: str, member: Member) -> bool:
    """Whether the id was made from this STF, as it is now or as it was before metadata completed it."""
    undated = event_id[9:] if _DATED_ID.match(event_id) else event_id
    return event_id == _fresh_id(member) or undated in (member.name, member.stf_id, *member.origin.agency_ids)


def _fresh_id(member: Member) -> str:
    time, day, agency_ids = member.origin.origin_time, member.origin.origin_date, member.origin.agency_ids
    if time is not None:
        return f"{time.year:04}{time.month:02}{time.day:02}_{time.hour:02}{time.minute:02}{time.second:02}"
    agency_id = min(agency_ids, key=lambda id_: (len(id_), id_), default=None)
    if day is not None:
        return f"{day.year:04}{day.month:02}{day.day:02}_{agency_id or member.name}"
    return agency_id or member.stf_id


def _claim(wanted: str, used: set[str]) -> str:
    event_id, count = wanted, 1
    while event_id in used:
        count += 1
        event_id = f"{wanted}_{count}"
    used.add(event_id)
    return event_id
