"""What the readers give: STFs, descriptions of earthquakes, and refusals."""

from dataclasses import dataclass, field
from datetime import date, datetime
from typing import TypeAlias

from stfdb.transforms.stf import Floats, Stf

from .account import Account


@dataclass(frozen=True)
class Origin:
    """What a file says about its earthquake. None is unknown."""

    origin_time: datetime | None = None  # UTC, and only where the time of day is known
    origin_date: date | None = None  # set whenever the day is known
    latitude: float | None = None
    longitude: float | None = None  # -180 to 180
    depth_km: float | None = None
    region: str | None = None
    catalog_moment_nm: float | None = None
    catalog_mw: float | None = None
    strike_deg: float | None = None
    dip_deg: float | None = None
    rake_deg: float | None = None  # -180 to 180
    strike2_deg: float | None = None
    dip2_deg: float | None = None
    rake2_deg: float | None = None
    agency_ids: tuple[str, ...] = ()  # ComCat or Global CMT ids in lower case, such as "us10004u1y"


@dataclass(frozen=True, eq=False)
class Subfaults:
    """The cells of a finite-fault model, one entry each. NaN is unknown."""

    segment_index: Floats  # from 1
    latitude: Floats
    longitude: Floats
    depth_km: Floats
    slip_m: Floats
    strike_deg: Floats
    dip_deg: Floats
    rake_deg: Floats
    length_km: Floats  # along strike
    width_km: Floats  # down dip
    rupture_time_s: Floats
    rise_time_s: Floats
    moment_nm: Floats


@dataclass(frozen=True)
class Source:
    """A file that a record came from."""

    source_file: str  # for an archive member, "archive/member"
    format: str
    sha256: str


@dataclass(frozen=True, eq=False, kw_only=True)
class StfRecord(Stf):
    """An STF with its name, its earthquake, the files that it came from and how they were read."""

    catalog: str = "user"
    name: str
    origin: Origin = field(default_factory=Origin)
    flags: tuple[str, ...] = ()
    subfaults: Subfaults | None = None
    sources: tuple[Source, ...] = ()  # the first one gave the curve
    account: Account = field(default_factory=Account)

    @property
    def stf_id(self) -> str:
        return f"{self.catalog}:{self.name}"


@dataclass(frozen=True)
class EventRecord:
    """An agency's description of an earthquake, used to complete STFs that lack one."""

    key: str  # the agency's id: a later record with the same key and format replaces this one
    origin: Origin
    source: Source


@dataclass(frozen=True)
class Rejection:
    """A file that could not be read, and why."""

    source_file: str
    reason: str


Record: TypeAlias = StfRecord | EventRecord | Rejection
