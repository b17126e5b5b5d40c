"""What the readers of finite-fault models share: checks on subfaults, and the record of a rebuilt STF."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from stfdb.transforms.errors import InvalidStfError
from stfdb.transforms.magnitude import moment_magnitude
from stfdb.transforms.source.finite_fault import FRONT_SPEED_KM_S
from stfdb.transforms.stf import MAX_TIME_S, Floats

from ...curves import checked_record
from ...files.document import Document
from ...limits import MAX_SUBFAULTS
from ...parsing.origins import signed_degrees
from ...records import Origin, StfRecord, Subfaults
from .identity import Identity

STATED_TOLERANCE = 0.01  # of subfault moments that a file gives
DERIVED_TOLERANCE = 0.05  # of those that come from slip and rigidity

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
    ("rupture_time_s", "rupture time in s", 0, MAX_TIME_S, True),
    ("rise_time_s", "rise time in s", 0, MAX_TIME_S, True),
    ("moment_nm", "moment in N m", 0, 1e25, False),
)


def check_count(document: Document, count: float) -> None:
    if count > MAX_SUBFAULTS:
        raise document.error(f"the model has more than the limit of {MAX_SUBFAULTS:,} subfaults. Coarsen it.")


def crossing_s(cells: Subfaults) -> Floats:
    """The time that the rupture front takes to cross each cell."""
    size_km: Floats = np.nan_to_num(np.fmax(cells.length_km, cells.width_km))
    return size_km / FRONT_SPEED_KM_S


def held_to_header(moments_nm: Floats, origin: Origin, tolerance: float, flags: set[str]) -> Floats:
    """Subfault moments, scaled to the header's moment and flagged if their sum is too far from it."""
    total, stated = moments_nm.sum(), origin.catalog_moment_nm
    if stated and 0 < total < np.inf and abs(total / stated - 1) > tolerance:
        flags.add("moment_scaled")
        return np.asarray(moments_nm * (stated / total))
    return moments_nm


def model_record(
    document: Document,
    format: str,
    identity: Identity,
    origin: Origin,
    cells: Subfaults,
    curve: Callable[[], tuple[Floats, Floats]],
    *,
    lines: Sequence[int] | None = None,
    flags: Iterable[str] = (),
) -> StfRecord:
    """Check the subfaults, then call `curve` for the STF. `lines` gives each subfault's line.

    What the origin lacks of moment, magnitude and fault plane comes from the subfaults.
    """
    try:
        _check(cells)
        time_s, rate_nm_s = curve()
    except InvalidStfError as error:
        if error.sample is None:
            raise document.error(str(error)) from None
        place = None if lines is None else lines[error.sample]
        raise document.error(f"subfault {error.sample + 1}: {error}", place) from None
    moment_nm = origin.catalog_moment_nm or float(cells.moment_nm.sum())
    origin = replace(
        _with_plane(origin, cells),
        catalog_moment_nm=moment_nm,
        catalog_mw=moment_magnitude(moment_nm) if origin.catalog_mw is None else origin.catalog_mw,
        agency_ids=identity.agency_ids,
    )
    return checked_record(
        document.source_file,
        time_s,
        rate_nm_s,
        catalog=identity.catalog,
        name=identity.name,
        origin=origin,
        flags=("rebuilt", *flags),
        subfaults=replace(cells, longitude=_signed(cells.longitude), rake_deg=_signed(cells.rake_deg)),
        sources=(document.source(format),),
    )


def _check(cells: Subfaults) -> None:
    for field, name, low, high, may_be_unknown in _RANGES:
        values = getattr(cells, field)
        good = ((values >= low) & (values <= high)) | (may_be_unknown & np.isnan(values))
        if not good.all():
            index = int(good.argmin())
            fault = "NaN" if np.isnan(values[index]) else f"{values[index]:g}, outside {low:g} to {high:g}"
            raise InvalidStfError(f"the {name} is {fault}. Correct it.", index)
    untimed = (cells.moment_nm > 0) & np.isnan(cells.rupture_time_s + cells.rise_time_s)
    if untimed.any():
        raise InvalidStfError(
            "it slips, but its rupture time or rise time is unknown.", int(untimed.argmax())
        )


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
