"""The rule that tells whether two descriptions are of one earthquake.

Evidence is used from the strongest down:

1. A shared agency id.
2. Origin times within 16 s, epicentres within 100 km and magnitudes within 0.6. The nearest pair wins.
3. Where a time of day or a place is missing, and only if there is no rival candidate: the same UTC day,
   100 km and 0.3 in magnitude (0.5 if the epicentres are within 10 km); or 16 s and 0.3 in magnitude.
"""

import math
from typing import NamedTuple

from stfdb.transforms.source.finite_fault import EARTH_RADIUS_KM

from ..records import Origin

MAX_TIME_S = 16.0
MAX_DISTANCE_KM = 100.0
MAX_MW = 0.6
MAX_MW_PARTIAL = 0.3
SAME_PLACE_KM = 10.0
MAX_MW_SAME_PLACE = 0.5


class Clue(NamedTuple):
    """What one description tells about its earthquake."""

    time_s: float | None  # since 1970
    day: int | None  # ordinal of the UTC date
    place: tuple[float, float] | None
    mw: float | None
    ids: tuple[str, ...]
    catalog: str = ""
    entry: tuple[str, str] | None = None  # (list, name), for a list that names each earthquake once

    @classmethod
    def of(
        cls, origin: Origin, mw: float | None = None, catalog: str = "", entry: tuple[str, str] | None = None
    ) -> "Clue":
        """The header's magnitude is preferred to `mw`: the integral of a cut record falls short."""
        time, latitude, longitude = origin.origin_time, origin.latitude, origin.longitude
        day = time or origin.origin_date
        mw = mw if origin.catalog_mw is None else origin.catalog_mw
        return cls(
            None if time is None else time.timestamp(),
            None if day is None else day.toordinal(),
            None if latitude is None or longitude is None else (latitude, longitude),
            round(mw, 2) if mw is not None and math.isfinite(mw) else None,
            origin.agency_ids,
            catalog,
            entry,
        )

    @property
    def is_located(self) -> bool:
        return self.time_s is not None and self.place is not None


def distance_km(a: tuple[float, float], b: tuple[float, float]) -> float:
    """Great-circle distance between two (latitude, longitude) pairs, by the haversine formula."""
    lat_a, lon_a, lat_b, lon_b = map(math.radians, (*a, *b))
    haversine = math.sin((lat_a - lat_b) / 2) ** 2
    haversine += math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_a - lon_b) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(abs(haversine), 1.0)))


def separation(a: Clue, b: Clue) -> float:
    """The sum of the squared differences, each over its tolerance; infinite if rules 2 and 3 fail."""
    both_timed = a.time_s is not None and b.time_s is not None
    time_s = abs(a.time_s - b.time_s) if a.time_s is not None and b.time_s is not None else 0.0
    if time_s > MAX_TIME_S or not (both_timed or (a.day is not None and a.day == b.day)):
        return math.inf
    km = None if a.place is None or b.place is None else distance_km(a.place, b.place)
    mw = None if a.mw is None or b.mw is None else round(abs(a.mw - b.mw), 2)
    if both_timed and km is not None:
        fits = km <= MAX_DISTANCE_KM and (mw is None or mw <= MAX_MW)
    elif mw is None:
        fits = False
    elif km is None:
        fits = both_timed and mw <= MAX_MW_PARTIAL
    else:
        fits = km <= MAX_DISTANCE_KM and mw <= (MAX_MW_SAME_PLACE if km <= SAME_PLACE_KM else MAX_MW_PARTIAL)
    if not fits:
        return math.inf
    return (time_s / MAX_TIME_S) ** 2 + ((km or 0) / MAX_DISTANCE_KM) ** 2 + ((mw or 0) / MAX_MW) ** 2
