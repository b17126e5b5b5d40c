"""The header of an FSP file, which USGS also writes as comments above an SRF file."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime

import numpy as np

from stfdb.transforms.source.earth import rigidity_pa
from stfdb.transforms.stf import Floats

from ...files.document import Document
from ...parsing.numbers import named_number, numbers
from ...parsing.origins import epicentre, signed_degrees, utc_time, within
from ...records import Origin
from .subfaults import Notes

TITLE = re.compile(r"FINITE-SOURCE\s+RUPTURE\s+MODEL|%[ \t]*EventTAG[ \t]*:", re.IGNORECASE)
UNKNOWN = (999.0, -999.0, -99.0, 9999.0)

_MARGIN = r"^[%# \t\xa0]*"
_YEAR_FIRST = re.compile(r"(\d{4})[/-](\d\d?)[/-](\d\d?)(?:[T ](\d\d):(\d\d):(\d\d(?:\.\d+)?))?")
_YEAR_LAST = re.compile(r"(\d\d?)/(\d\d?)/(\d{4})")


@dataclass(frozen=True)
class FspHeader:
    """Comment lines such as `% Loc : LAT = 10.0 LON = 20.0`, each of which belongs to a section."""

    comments: str

    def text(self, section: str) -> str:
        """All that the lines of a section say."""
        lines = re.findall(rf"{_MARGIN}{section}[ \t\xa0]*:(.*)", self.comments, re.IGNORECASE | re.MULTILINE)
        return " ".join(" ".join(lines).split())

    def value(self, name: str, section: str = "") -> float | None:
        """The number after `name =`, in one section or in any. None if it is missing or marked as unknown."""
        value = named_number(self.text(section) if section else self.comments, name)
        return None if value in UNKNOWN and not (value == -99 and name in ("lon", "rake")) else value

    def origin(self, document: Document) -> Origin:
        """What the header says of the earthquake."""

        def known(name: str, key: str, section: str, low: float, high: float) -> float | None:
            value = self.value(key, section)
            return None if value is None else within(document, f"header's {name}", value, low, high, None)

        region, day, time = _event(document, self.text("Event"))
        north, east = self.value("lat", "Loc"), self.value("lon", "Loc")
        latitude, longitude = (
            (None, None) if north is None or east is None else epicentre(document, north, east, None)
        )
        strike, dip = known("strike", "strk", "Mech", -360, 720), known("dip", "dip", "Mech", -180, 180)
        rake = known("rake", "rake", "Mech", -720, 720)
        origin = Origin(
            origin_time=time,
            origin_date=day,
            latitude=latitude,
            longitude=longitude,
            depth_km=known("depth in km", "dep", "Loc", -10, 1000),
            region=region or None,
            catalog_moment_nm=known("moment in N m", "mo", "Size", 0, 1e25) or None,
            catalog_mw=known("magnitude", "mw", "Size", -12, 11),
        )
        if strike is None or dip is None or rake is None or dip < 0:
            return origin
        if dip > 90:  # the same plane and slip, seen from its other side
            strike, dip, rake = strike + 180, 180 - dip, -rake
        return replace(origin, strike_deg=strike % 360, dip_deg=dip, rake_deg=signed_degrees(rake))

    def rigidity_pa(self, depth_km: Floats, notes: Notes) -> Floats:
        """The rigidity at these depths: that of the header's layers, else PREM's."""
        if (layers := self._layers()) is None:
            notes.assume("rigidity", "PREM's", "rigidity_assumed")
            return rigidity_pa(depth_km)
        depths, rigidities = layers
        are_tops = depths[0] <= 0  # else each depth is a layer's base
        layer = depths.searchsorted(depth_km, side="right") - int(are_tops)
        return np.asarray(rigidities[layer.clip(0, len(depths) - 1)])

    def _layers(self) -> tuple[Floats, Floats] | None:
        """The depth (km) and rigidity (Pa) of each layer, or None unless all of them are there."""
        block = re.search(rf"No\.\s+of\s+layers.*?(?={_MARGIN}-{{5}}|\Z)", self.comments, re.I | re.S | re.M)
        if not block:
            return None
        rows = [row for line in block[0].split("\n") if (row := numbers(line.lstrip("%# \t\xa0")))]
        if "10**10" in block[0] and len(rows) == 1 and len(rows[0]) == 1:
            return np.zeros(1), np.array(rows[0]) * 1e10
        if not rows or len(rows) != named_number(block[0], "layers") or min(map(len, rows)) < 4:
            return None
        depth_km, _, velocity_km_s, density_g_cm3 = np.array([row[:4] for row in rows]).T
        if not ((np.diff(depth_km) >= 0).all() and velocity_km_s.max() < 10 and 0 < density_g_cm3.max() < 10):
            return None
        return depth_km, 1e9 * density_g_cm3 * velocity_km_s**2


def _event(document: Document, event: str) -> tuple[str, date | None, datetime | None]:
    """The region, day and time of the Event line. SRCMOD puts the month first, and midnight is no time."""
    if match := _YEAR_FIRST.search(event):
        parts = [float(part) for part in match.groups() if part]
    elif match := _YEAR_LAST.search(event):
        month, day, year = map(float, match.groups())
        parts = [year, month, day] if month <= 12 else [year, day, month]
    else:
        return event.partition("[")[0].strip(), None, None
    time = utc_time(document, parts, None)
    return event[: match.start()].strip(), time.date(), time if any(parts[3:]) else None
