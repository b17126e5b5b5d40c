"""Give each STF the id of its earthquake. The rule is in `matching`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from ..records import Origin
from .grouping import group
from .matching import Clue

# Catalogs that name each earthquake once. SCARDEC's average and optimal STFs share their names.
_LISTS = {"scardec": "scardec", "scardec_optimal": "scardec", "usgs_2019": "usgs_2019"}
_DATED_ID = re.compile(r"([0-9]{8})_")


@dataclass(frozen=True)
class Member:
    """An STF as matching sees it. `event_id` is the id that it has, or had before it was replaced."""

    stf_id: str
    catalog: str
    origin: Origin
    mw: float
    event_id: str | None = None


def assign_events(new: Sequence[Member], known: Sequence[Member]) -> list[str]:
    """The event id of each new STF, whatever their order. Stored (`known`) STFs never change id.

    A new STF takes the id of the stored earthquake that it matches, else the id that it had, else a
    fresh one: `YYYYMMDD_HHMMSS`; without a time `YYYYMMDD_<agency id or name>`; without a date the
    agency id or the `stf_id`. An id in use gets the suffix `_2`, `_3`, ...

    `known` must hold the stored STFs that lie within a day of a new one, that share an agency id or an
    event id with one, or whose event id is a new one's `stf_id`.
    """
    replaced = {member.stf_id for member in new}
    stored = sorted((m for m in known if m.stf_id not in replaced), key=lambda member: member.stf_id)
    clues = [_clue(member) for member in new]
    order = sorted(range(len(new)), key=lambda i: _seniority(clues[i], new[i]))

    # STFs that say the same (one earthquake seen at many stations) are matched once.
    nodes: dict[tuple[Clue, str | None, str | None, int], list[int]] = {}
    for i in order:
        clue = clues[i]
        is_telling = clue.time_s is not None or (clue.day and clue.place) or clue.ids or clue.entry
        nodes.setdefault((clue, None, new[i].event_id, -1 if is_telling else i), []).append(i)
    for member in stored:
        nodes.setdefault((_clue(member), member.event_id or member.stf_id, None, -1), [])
    groups = group([node[0] for node in nodes], [node[1] for node in nodes], [node[2] for node in nodes])
    held = list(nodes.values())
    earthquakes = [(label, [i for node in indices for i in held[node]]) for label, indices in groups]

    taken = {label for label, _ in earthquakes if label is not None}
    kept = []
    for label, indices in earthquakes:
        if label is None:
            label = next((id_ for i in indices if (id_ := _former_id(new[i])) and id_ not in taken), None)
            if label is not None:
                taken.add(label)
        kept.append(label)

    ids = [""] * len(new)
    for label, (_, indices) in zip(kept, earthquakes, strict=True):
        event_id = _claim(_fresh_id(new[indices[0]]), taken) if label is None else label
        for i in indices:
            ids[i] = event_id
    return ids


def _clue(member: Member) -> Clue:
    listed_in = _LISTS.get(member.catalog)
    entry = None if listed_in is None else (listed_in, _name(member))
    return Clue.of(member.origin, member.mw, member.catalog, entry)


def _name(member: Member) -> str:
    return member.stf_id.removeprefix(f"{member.catalog}:")


def _seniority(clue: Clue, member: Member) -> tuple[float, float, bool, str]:
    """The STF that sorts first names its earthquake."""
    time_s = math.inf if clue.time_s is None else clue.time_s
    return time_s, clue.day or math.inf, not clue.ids, member.stf_id


def _former_id(member: Member) -> str | None:
    """The id that an STF had, unless that carries a date which is no longer the STF's."""
    dated = _DATED_ID.match(member.event_id or "")
    if dated is None:
        return member.event_id
    try:
        named_day = date.fromisoformat(dated[1])
    except ValueError:
        return member.event_id
    day = member.origin.origin_time.date() if member.origin.origin_time else member.origin.origin_date
    return member.event_id if day is not None and abs(day - named_day) <= timedelta(days=1) else None


def _fresh_id(member: Member) -> str:
    time, day, agency_ids = member.origin.origin_time, member.origin.origin_date, member.origin.agency_ids
    if time is not None:
        return f"{time.year:04}{time.month:02}{time.day:02}_{time.hour:02}{time.minute:02}{time.second:02}"
    agency_id = min(agency_ids, key=lambda id_: (len(id_), id_), default=None)
    if day is not None:
        return f"{day.year:04}{day.month:02}{day.day:02}_{agency_id or _name(member)}"
    return agency_id or member.stf_id


def _claim(wanted: str, taken: set[str]) -> str:
    event_id, count = wanted, 1
    while event_id in taken:
        count += 1
        event_id = f"{wanted}_{count}"
    taken.add(event_id)
    return event_id
