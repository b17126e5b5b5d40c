"""What the readers of event metadata share: checked numbers, times and planes."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from typing import TypeVar

from stfdb.transforms.errors import ParameterError
from stfdb.transforms.source.mechanism import auxiliary_plane, nodal_planes

from ...errors import ReadError
from ...files.document import Document
from ...parsing.numbers import number, quoted
from ...parsing.origins import signed_degrees
from ...records import Origin

TENSOR_COLUMNS = ("mrr", "mtt", "mpp", "mrt", "mrp", "mtp")
_UNKNOWN = {"", "nan", "na", "n/a", "#n/a", "null", "none"}
_TIME = re.compile(
    r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})"
    r"(?:[T\s]+([0-9]{1,2}):([0-9]{2}):([0-9]{2}(?:[.,][0-9]*)?)\s*(?:Z|UTC|([+-])([0-9]{2}):?([0-9]{2})?)?)?",
    re.IGNORECASE,
)
_GCMT_NAME = re.compile(r"[BCMSZ](?:[0-9]{6}|[0-9]{12})[A-Z]")
_NEWSTF_STEM = re.compile(r"[0-9a-z]{8}")
_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f]")  # with a terminal's colour codes
_MAX_FAULTS_NAMED = 20

_Item = TypeVar("_Item")
_Record = TypeVar("_Record")


@dataclass(frozen=True)
class EventEntry:
    """One earthquake's place in a file: a line, or else words such as "event 3". Errors name it."""

    document: Document
    line: int | None = None
    name: str = ""

    def error(self, cause: str) -> ReadError:
        return self.document.error(f"{self.name}: {cause}" if self.name else cause, self.line)

    def number(self, what: str, given: object, low: float, high: float) -> float | None:
        """A number within its range; None if it is left out."""
        text = "" if given is None else str(given).strip()
        if text.lower() in _UNKNOWN:
            return None
        value = number(text if "." in text else text.replace(",", "."))
        if value is None or not math.isfinite(value):
            raise self.error(f"the {what} is {quoted(text)}, not a number. Correct it.")
        if not low <= value <= high:
            raise self.error(f"the {what} is {value:g}, outside {low:g} to {high:g}. Correct it.")
        return value

    def time(self, text: str) -> datetime | date:
        """A time with the year first, in UTC unless it names an offset; or a date alone."""
        if match := _TIME.fullmatch(text.strip()):
            try:
                day = date(*(int(part) for part in match.group(1, 2, 3)))
                if match[4] is None:
                    return day
                minute = datetime(day.year, day.month, day.day, int(match[4]), int(match[5]), tzinfo=UTC)
                second = float(match[6].replace(",", "."))
                offset = timedelta(hours=int(match[8] or 0), minutes=int(match[9] or 0))
                if second < 61:
                    return minute + timedelta(seconds=second) + (offset if match[7] == "-" else -offset)
            except (ValueError, OverflowError):
                pass
        raise self.error(f"{quoted(text)} is not a time. Write it as 2018-09-28T10:02:45Z.")

    def origin(
        self,
        when: datetime | date | None,
        latitude: object,
        longitude: object,
        depth_km: object,
        magnitude: object,
        region: str,
        agency_ids: Sequence[str],
    ) -> Origin:
        north = self.number("latitude", latitude, -90, 90)
        east = self.number("longitude", longitude, -360, 360)
        if (north is None) != (east is None):
            raise self.error("only one of latitude and longitude is given. Add the other.")
        return Origin(
            origin_time=when if isinstance(when, datetime) else None,
            origin_date=when.date() if isinstance(when, datetime) else when,
            latitude=north,
            longitude=None if east is None else signed_degrees(east),
            depth_km=self.number("depth in km", depth_km, -100, 1000),
            region=plain_text(region) or None,
            catalog_mw=self.number("magnitude", magnitude, -12, 11),
            agency_ids=tuple(dict.fromkeys(filter(None, (plain_text(id_).lower() for id_ in agency_ids)))),
        )

    def with_planes(self, origin: Origin, angles: Sequence[object]) -> Origin:
        """Add the strike, dip and rake of two planes. One whole plane gives the other; none adds nothing."""
        planes = []
        for given in (angles[:3], angles[3:6]):
            strike = self.number("strike", given[0], -360, 360)
            dip = self.number("dip", given[1], 0, 90)
            rake = self.number("rake", given[2], -360, 360)
            if strike is not None and dip is not None and rake is not None:
                planes.append((strike + 360 * (strike < 0), dip, signed_degrees(rake)))
        if not planes:
            return origin
        first, second = planes[0], planes[1] if len(planes) == 2 else auxiliary_plane(*planes[0])
        origin = replace(origin, strike_deg=first[0], dip_deg=first[1], rake_deg=first[2])
        return replace(origin, strike2_deg=second[0], dip2_deg=second[1], rake2_deg=second[2])

    def with_tensor(self, origin: Origin, components: Sequence[object]) -> Origin:
        """Add the planes of a moment tensor, given in the order of `TENSOR_COLUMNS`, if it is given."""
        values = [self.number(n, c, -1e40, 1e40) for n, c in zip(TENSOR_COLUMNS, components, strict=True)]
        known = [value for value in values if value is not None]
        if not known:
            return origin
        if len(known) < len(values):
            raise self.error(f"the moment tensor lacks {TENSOR_COLUMNS[values.index(None)]}. Add it.")
        try:
            first, second = nodal_planes(*known)
        except ParameterError:  # an explosion has no planes, and nor has a tensor of zeros
            return origin
        return self.with_planes(origin, (*first, *second))


def each_record(
    document: Document, items: Iterable[_Item], parse: Callable[[_Item], _Record | None]
) -> Iterator[_Record | ReadError]:
    """Each item's record, or in its place the error that `parse` raises. Many errors end in a count."""
    n_faults = 0
    for item in items:
        try:
            if (record := parse(item)) is not None:
                yield record
        except ReadError as error:
            if (n_faults := n_faults + 1) <= _MAX_FAULTS_NAMED:
                yield error
    if n_faults > _MAX_FAULTS_NAMED:
        yield document.error(f"{n_faults - _MAX_FAULTS_NAMED:,} more of its records cannot be read either.")


def record_key(origin: Origin, otherwise: str = "") -> str:
    """What a later version of a record shares with it: the agency's id, else `otherwise`, else the origin."""
    if not origin.agency_ids:
        when = origin.origin_time or origin.origin_date
        return otherwise or f"{when and when.isoformat()} {origin.latitude} {origin.longitude}"
    own = origin.agency_ids[0]
    return f"{own} {origin.origin_date}" if own.isdecimal() else own  # many lists count from 1


def plain_text(text: str) -> str:
    """One line of text with composed accents, without control characters or the half characters of JSON."""
    line = " ".join(_CONTROLS.sub(" ", text).split())
    return unicodedata.normalize("NFC", line).encode(errors="replace").decode()


def gcmt_id(name: str) -> str:
    """ComCat's alias for a solution that Global CMT names so. Empty for any other name."""
    return f"gcmt{name.lower()}" if _GCMT_NAME.fullmatch(name) else ""


def comcat_id(stf_id: str) -> str:
    """The ComCat id behind the name of a `.newstf` file, which leaves out the "us"; else empty."""
    stem = stf_id.lower().removeprefix("usgs_2019:")
    return f"us{stem}" if _NEWSTF_STEM.fullmatch(stem) else ""
