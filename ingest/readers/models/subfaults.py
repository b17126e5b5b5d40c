"""What the readers of finite-fault models share: checks on subfaults, and the record of a rebuilt STF."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from stfdb.transforms.errors import InvalidStfError
from stfdb.transforms.magnitude import moment_magnitude
from stfdb.transforms.source.finite_fault import FRONT_SPEED_KM_S
from stfdb.transforms.stf import MAX_TIME_S, Floats

from ...account import Fact
from ...curves import checked_record
from ...files.document import Document
from ...limits import MAX_SUBFAULTS
from ...parsing.origins import signed_degrees
from ...records import Origin, StfRecord, Subfaults
from .identity import Identity

STATED_TOLERANCE = 0.01  # of subfault moments that a file gives
DERIVED_TOLERANCE = 0.05  # of those that come from slip and rigidity

# An inversion can let a cell start before the origin: by this long, or by this share of the rupture.
_EARLY_S = 1.0
_EARLY_SHARE = 0.2

# Field, name in messages, range, and whether it may be unknown.
_RANGES = (
    ("latitude", "latitude", -90, 90, False),
    ("longitude", "longitude", -360, 360, False),
    ("depth_km", "depth in km", -10, 1000, False),
    ("slip_m", "slip in m", 0, 1000, True),
    ("strike_deg", "strike", -360, 720, True),
    ("dip_deg", "dip", -180, 180, True),
    ("rake_deg", "rake", -720, 720, True),
    ("length_km", "length in km", 0, 5000, True),
    ("width_km", "width in km", 0, 5000, True),
    ("rupture_time_s", "rupture time in s", -MAX_TIME_S, MAX_TIME_S, True),
    ("rise_time_s", "rise time in s", 0, MAX_TIME_S, True),
    ("moment_nm", "moment in N m", 0, 1e25, False),
)


@dataclass
class Notes:
    """The flags and the facts of its account that a reader gathers for a model."""

    units: str  # of the format
    flags: set[str] = field(default_factory=set)
    facts: list[Fact] = field(default_factory=list)

    def assume(self, topic: str, value: str, flag: str | None = None) -> None:
        """Note what the file leaves open, and what was taken instead."""
        self.facts.append(Fact(topic, value, "assumed"))
        if flag:
            self.flags.add(flag)


def check_count(document: Document, count: float) -> None:
    if count > MAX_SUBFAULTS:
        raise document.error(f"the model has more than the limit of {MAX_SUBFAULTS:,} subfaults. Coarsen it.")


def static_model(evidence: str) -> str:
    """The cause for which a model without times is refused."""
    return f"this is a static model, which has no STF: {evidence}. Use a kinematic model."


def crossing_s(cells: Subfaults) -> Floats:
    """The time that the rupture front takes to cross each cell."""
    size_km: Floats = np.nan_to_num(np.fmax(cells.length_km, cells.width_km))
    return size_km / FRONT_SPEED_KM_S


def held_to_header(moments_nm: Floats, origin: Origin, tolerance: float, notes: Notes) -> Floats:
    """Subfault moments, scaled to the header's moment and flagged if their sum is too far from it."""
    total, stated = moments_nm.sum(), origin.catalog_moment_nm
    if stated and 0 < total < np.inf and abs(total / stated - 1) > tolerance:
        notes.assume("moment", f"the header's, {stated / total:.3g} times the subfaults'", "moment_scaled")
        return np.asarray(moments_nm * (stated / total))
    return moments_nm


def with_fall(rise_s: Floats, notes: Notes) -> Floats:
    """How long cells slip, given only how long their slip rate rises, as in older USGS files."""
    notes.assume("rise time", "twice the file's, which leaves out the fall", "rise_time_assumed")
    return 2 * rise_s


def model_record(
    document: Document,
    format: str,
    identity: Identity,
    origin: Origin,
    cells: Subfaults,
    curve: Callable[[Floats], tuple[Floats, Floats]],
    notes: Notes,
    lines: Sequence[int] | None = None,
) -> StfRecord:
    """Check the subfaults, then call `curve` with the times at which they start, for the STF.

    `lines` gives each subfault's line. An origin without a fault plane takes it from the subfaults.
    """
    cells = _without_placeholders(cells)
    try:
        _check(cells)
        time_s, rate_nm_s = curve(_start_times(cells, notes))
    except InvalidStfError as error:
        if error.sample is None:
            raise document.error(str(error)) from None
        place = None if lines is None else lines[error.sample]
        raise document.error(f"subfault {error.sample + 1}: {error}", place) from None
    if origin.catalog_mw is None and origin.catalog_moment_nm:
        origin = replace(origin, catalog_mw=moment_magnitude(origin.catalog_moment_nm))
    stated = (
        Fact("curve", f"the sum of {len(cells.moment_nm):,} subfaults", "stated"),
        Fact("units", notes.units, "stated"),
        Fact("time unit", "s", "stated"),
        Fact("time origin", "the start of the rupture", "stated"),
    )
    return checked_record(
        document.source_file,
        time_s,
        rate_nm_s,
        catalog=identity.catalog,
        name=identity.name,
        origin=replace(_with_plane(origin, cells), agency_ids=identity.agency_ids),
        flags=("rebuilt", *notes.flags),
        subfaults=replace(cells, longitude=_signed(cells.longitude), rake_deg=_signed(cells.rake_deg)),
        sources=(document.source(format),),
        facts=tuple({fact.topic: fact for fact in (*stated, *notes.facts)}.values()),
    )


def _without_placeholders(cells: Subfaults) -> Subfaults:
    """NaN for the zeros that files write where a cell has no rise time, or never slips."""
    never_slips = (cells.moment_nm == 0) & (cells.rupture_time_s <= 0)
    return replace(
        cells,
        rupture_time_s=np.where(never_slips, np.nan, cells.rupture_time_s),
        rise_time_s=np.where(cells.rise_time_s == 0, np.nan, cells.rise_time_s),
    )


def _check(cells: Subfaults) -> None:
    for column, name, low, high, may_be_unknown in _RANGES:
        values = getattr(cells, column)
        good = ((values >= low) & (values <= high)) | (may_be_unknown & np.isnan(values))
        if not good.all():
            index = int(good.argmin())
            fault = "NaN" if np.isnan(values[index]) else f"{values[index]:g}, outside {low:g} to {high:g}"
            raise InvalidStfError(f"the {name} is {fault}. Correct it.", index)
    if not (slips := cells.moment_nm > 0).any():
        raise InvalidStfError("no subfault slips, so the model has no STF.")
    start, rise = cells.rupture_time_s[slips], cells.rise_time_s[slips]
    if np.isnan(start).all():
        raise InvalidStfError(static_model("it gives no rupture times"))
    if not np.nan_to_num([start, rise]).any():
        raise InvalidStfError(static_model("its rupture times and rise times are all zero"))
    if (untimed := slips & np.isnan(cells.rupture_time_s)).any():
        raise InvalidStfError("it slips, but its rupture time is unknown. Correct it.", int(untimed.argmax()))


def _start_times(cells: Subfaults, notes: Notes) -> Floats:
    """When each pulse starts. One that is slightly early starts at the origin, so no moment is lost."""
    slips = cells.moment_nm > 0
    start: Floats = np.where(slips, cells.rupture_time_s, 0)
    if np.isnan(cells.rise_time_s[slips]).any():
        notes.assume("unknown rise times", "short", "rise_time_assumed")
    if (earliest := start.min()) < 0:
        if -earliest > max(_EARLY_S, _EARLY_SHARE * (start + np.nan_to_num(cells.rise_time_s))[slips].max()):
            raise InvalidStfError(
                f"the rupture time is {earliest:g} s, long before the origin. Count times from the origin.",
                int(start.argmin()),
            )
        notes.assume("earliest rupture time", f"0 s, for the file's {earliest:g} s", "negative_rupture_time")
    return np.maximum(start, 0)


def _signed(degrees: Floats) -> Floats:
    return np.where(np.abs(degrees) <= 180, degrees, ((degrees + 180) % 360 - 180).round(9))


def _with_plane(origin: Origin, cells: Subfaults) -> Origin:
    """Without a stated plane: that of the strongest cell, with the mean rake of the cells parallel to it."""
    if None not in (origin.strike_deg, origin.dip_deg, origin.rake_deg):
        return origin
    strongest = cells.moment_nm.argmax()
    strike, dip = float(cells.strike_deg[strongest]), float(cells.dip_deg[strongest])
    parallel = (np.abs(_signed(cells.strike_deg - strike)) < 10) & (np.abs(cells.dip_deg - dip) < 10)
    slip = (cells.moment_nm * np.exp(1j * np.radians(cells.rake_deg)))[parallel].sum()
    rake = float(np.angle(slip, deg=True))
    if math.isnan(strike + rake) or not 0 <= dip <= 90:
        return origin
    return replace(origin, strike_deg=strike % 360, dip_deg=dip, rake_deg=signed_degrees(round(rake, 1)))
