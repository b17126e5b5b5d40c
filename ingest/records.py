"""What the readers give: STFs, descriptions of earthquakes, and refusals."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime
from typing import Literal, TypeAlias

from numpy.typing import ArrayLike

from stfdb.transforms.stf import Floats, Stf

from .account import Account, Fact

RELATIVE = "relative"  # the flag of an STF whose size is unknown. It is scaled to unit area.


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
    title: str | None = None  # ComCat's, such as "M 9.1 - 2011 Great Tohoku Earthquake, Japan"

    def __post_init__(self) -> None:
        if self.catalog_mw == 0:  # what programs write when they have no magnitude
            object.__setattr__(self, "catalog_mw", None)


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


@dataclass(frozen=True, eq=False)
class Curve:
    """Moment rate against time as a file holds them, with the units that it states.

    Units are text, such as "ms" and "1e25 dyne cm/s". None leaves them to the user's options, or else to an
    assumption that the account names. A unit of moment, such as "N m", marks cumulative moment, and
    "relative" a curve of unknown size. `label` tells a file's several curves apart: the STF is named
    `<file>_<label>`.

    >>> Curve([0, 50, 100], [0, 2.5, 0], "ms", "1e15 N m/s", label="P").rate_unit
    '1e15 N m/s'
    """

    time: ArrayLike
    rate: ArrayLike
    time_unit: str | None = None
    rate_unit: str | None = None
    label: str | None = None
    origin: Origin = field(default_factory=Origin)
    _: KW_ONLY
    name: str | None = None  # for a format that names its STFs itself; else the file's name serves
    catalog: str | None = None  # else that of the options, or "user"
    quantity: Literal["rate", "moment", "amplitude"] | None = None  # what the file calls the values
    is_fixed: bool = False  # the format fixes both units and time 0, so options for units do not apply
    lines: Sequence[int] | None = None  # the line of each sample, for errors
    flags: tuple[str, ...] = ()
    facts: tuple[Fact, ...] = ()  # for the account
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Source:
    """A file that a record came from."""

    source_file: str  # for an archive member, "archive/member"
    format: str
    sha256: str


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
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

    @property
    def label(self) -> str:
        return self.stf_id

    @property
    def is_relative(self) -> bool:
        return "relative" in self.flags

    @property
    def _origin_time(self) -> datetime | None:
        return self.origin.origin_time


@dataclass(frozen=True)
class EventRecord:
    """An agency's description of an earthquake, used to complete STFs that lack one."""

    key: str  # the agency's id: a later record with the same key and format replaces this one
    origin: Origin
    source: Source


@dataclass(frozen=True)
class Rejection:
    """A file, or one record in it, that could not be read, and why."""

    source_file: str
    reason: str


Record: TypeAlias = StfRecord | EventRecord | Rejection
