"""The rule that tells whether two descriptions are of one earthquake.

Evidence is used from the strongest down:

1. A shared agency id.
2. Origin times within 16 s, epicentres within 100 km and magnitudes within 0.6. The nearest pair wins.
3. Where a time of day or a place is missing, and only if there is no rival candidate: the same day,
   100 km and 0.3 in magnitude (0.5 if the epicentres are within 10 km); or 16 s and 0.3 in magnitude.

An unknown magnitude fits any other. A date that no agency vouches for may be the local one.
"""

import math
import re
from datetime import date
from typing import NamedTuple

from stfdb.transforms.source.finite_fault import EARTH_RADIUS_KM

from ..records import Origin

MAX_TIME_S = 16.0
MAX_DISTANCE_KM = 100.0
MAX_MW = 0.6
MAX_MW_PARTIAL = 0.3
SAME_PLACE_KM = 10.0
MAX_MW_SAME_PLACE = 0.5

_CLOCK_LEADS_H = (-1, 3)  # how far clocks can be ahead of the sun, with summer time
_DATE_LINE_DEG = 150  # beyond this longitude, a country's date can be that of either side
_EPOCH_DAY = date(1970, 1, 1).toordinal()
# SRCMOD's tag: the year, six characters for the earthquake, perhaps a number, and four for the author.
_TAG = re.compile(r"s(\d{4})([A-Za-z][\w-]{5})(?:\d\d)?([\w-]{4})")


class Clue(NamedTuple):
    """What one description tells about its earthquake."""

    time_s: float | None  # since 1970
    day: int | None  # the ordinal of the date
    place: tuple[float, float] | None
    mw: float | None
    ids: tuple[str, ...]
    catalog: str = ""
    entry: tuple[str, str] | None = None  # (list, name), for a list that names each earthquake once
    author: tuple[str, str] | None = None  # (author, hypocentre): an author gives an earthquake only one
    tag: str | None = None  # SRCMOD's name for the earthquake, which a sequence of shocks can share

    @classmethod
    def of(
        cls,
        origin: Origin,
        mw: float | None = None,
        catalog: str = "",
        entry: tuple[str, str] | None = None,
        name: str = "",
    ) -> "Clue":
        """The header's magnitude is preferred to `mw`, since the integral of a cut record falls short."""
        time, latitude, longitude = origin.origin_time, origin.latitude, origin.longitude
        day = time or origin.origin_date
        place = None if latitude is None or longitude is None else (latitude, longitude)
        mw = mw if origin.catalog_mw is None else origin.catalog_mw
        tag = _TAG.fullmatch(name)
        return cls(
            None if time is None else time.timestamp(),
            None if day is None else day.toordinal(),
            place,
            round(mw, 2) if mw is not None and math.isfinite(mw) else None,
            tuple(id_ for id_ in origin.agency_ids if not id_.isdecimal()),  # many lists count from 1
            catalog,
            entry,
            (tag[3].lower(), f"{place} {origin.depth_km}") if tag and place else None,
            (tag[1] + tag[2]).lower() if tag else None,
        )

    @property
    def is_located(self) -> bool:
        return self.time_s is not None and self.place is not None

    @property
    def may_be_local(self) -> bool:
        """Whether its date may be the one where the earthquake struck, as many of SRCMOD's are."""
        return self.time_s is None and not self.ids

    @property
    def marks(self) -> tuple[tuple[str, str], ...]:
        """Pairs of a witness and what it says. One witness that says two things means two earthquakes."""
        return tuple(filter(None, (self.entry, self.author)))


def distance_km(a: tuple[float, float], b: tuple[float, float]) -> float:
    """Great-circle distance between two (latitude, longitude) pairs, by the haversine formula.

    >>> round(distance_km((0, 179.5), (0, -179.5)))
    111
    """
    lat_a, lon_a, lat_b, lon_b = map(math.radians, (*a, *b))
    haversine = math.sin((lat_a - lat_b) / 2) ** 2
    haversine += math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_a - lon_b) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(abs(haversine), 1.0)))


def separation(a: Clue, b: Clue) -> float:
    """The sum of the squared differences, each over its tolerance. It is infinite if rules 2 and 3 fail."""
    time_s = abs(a.time_s - b.time_s) if a.time_s is not None and b.time_s is not None else None
    if time_s is not None and time_s > MAX_TIME_S:
        return math.inf
    km = None if a.place is None or b.place is None else distance_km(a.place, b.place)
    mw = 0.0 if a.mw is None or b.mw is None else round(abs(a.mw - b.mw), 2)
    if km is None:
        fits = time_s is not None and mw <= MAX_MW_PARTIAL
    elif time_s is not None:
        fits = km <= MAX_DISTANCE_KM and mw <= MAX_MW
    else:
        most_mw = MAX_MW_SAME_PLACE if km <= SAME_PLACE_KM else MAX_MW_PARTIAL
        fits = km <= MAX_DISTANCE_KM and mw <= most_mw and _share_a_day(a, b, km)
    if not fits:
        return math.inf
    return ((time_s or 0) / MAX_TIME_S) ** 2 + ((km or 0) / MAX_DISTANCE_KM) ** 2 + (mw / MAX_MW) ** 2


def _share_a_day(a: Clue, b: Clue, km: float) -> bool:
    """Whether two dates can be those of one instant, in UTC or by the local clock."""
    if a.day is None or b.day is None or abs(a.day - b.day) > 1:
        return False
    if a.day == b.day:
        return True
    dated, other = (a, b) if a.may_be_local else (b, a)
    if not dated.may_be_local or dated.place is None:
        return False
    if other.time_s is None:  # nothing but their nearness tells them from shocks of successive days
        return km <= SAME_PLACE_KM or (a.tag is not None and a.tag == b.tag)
    longitude = dated.place[1]
    sides = (longitude, longitude - math.copysign(360, longitude)) if abs(longitude) > _DATE_LINE_DEG else ()
    zones_h = [east / 15 + lead for east in sides or (longitude,) for lead in _CLOCK_LEADS_H]
    hours = other.time_s / 3600
    return any(_EPOCH_DAY + (hours + min(max(zone, -12), 14)) // 24 == dated.day for zone in zones_h)
