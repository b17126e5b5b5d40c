"""STFs from what is already in memory: plain arrays and ObsPy traces."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from stfdb.transforms.stf import Floats

from .curves import checked_record, in_si_units
from .errors import ReadError
from .options import ReadOptions
from .parsing.origins import signed_degrees
from .parsing.units import nm_s_per
from .records import Origin, StfRecord

_NO_ORIGIN = Origin()


class _Stats(Protocol):
    @property
    def delta(self) -> float: ...
    def get(self, key: str, default: Mapping[str, object], /) -> Mapping[str, object]: ...


class Trace(Protocol):
    """What is used of an `obspy.Trace`."""

    @property
    def id(self) -> str: ...
    @property
    def data(self) -> ArrayLike: ...
    @property
    def stats(self) -> _Stats: ...


def from_arrays(
    time_s: ArrayLike,
    moment_rate: ArrayLike,
    *,
    name: str = "stf",
    units: str = "Nm/s",
    catalog: str = "user",
    origin: Origin = _NO_ORIGIN,
) -> StfRecord:
    """An STF from time (s since the origin) and moment rate, checked and flagged as a file's would be.

    `units` is "Nm/s", "dyne-cm/s", or a multiple such as "1e18 Nm/s". Raises `ReadError`.
    """
    options = ReadOptions(units=units)
    record = checked_record(
        name, _floats(name, time_s), _floats(name, moment_rate), catalog=catalog, name=name, origin=origin
    )
    return in_si_units(record, name, None, options.units)


def from_trace(
    trace: Trace, *, name: str | None = None, units: str | None = None, catalog: str = "user"
) -> StfRecord:
    """An STF from an ObsPy trace of moment rate, named by its id unless `name` is given.

    Time counts from the first sample, or from the origin in a SAC header. The unit is `units`, else the
    one in the SAC header, else inferred and flagged as for a table. Raises `ReadError`.
    """
    name = name or trace.id.strip(".") or "stf"
    return trace_record(trace, name, name, ReadOptions(catalog=catalog, units=units))


def trace_record(trace: Trace, label: str, name: str, options: ReadOptions) -> StfRecord:
    """The record of a trace. `label` names it in errors."""
    header = trace.stats.get("sac", {})
    rate = _floats(label, trace.data)
    step_s, stored_s = trace.stats.delta, _sac_number(header, "delta")
    if stored_s and abs(stored_s - step_s) < 1e-6:  # ObsPy rounds SAC's step to microseconds
        step_s = stored_s
    start_s = (_sac_number(header, "b") or 0) - (_sac_number(header, "o") or 0)
    record = checked_record(
        label,
        start_s + step_s * np.arange(len(rate), dtype=np.float64),
        rate,
        catalog=options.catalog or "user",
        name=name,
        origin=_sac_origin(header),
    )
    notes = (str(header.get(key, "")).strip() for key in ("kuser0", "kuser1", "kuser2", "kinst", "kcmpnm"))
    return in_si_units(record, label, next((note for note in notes if nm_s_per(note)), None), options.units)


def _floats(label: str, values: ArrayLike) -> Floats:
    """A copy as float64, with NaN for the gaps of a masked array."""
    try:
        if np.asarray(values).dtype.kind in "cmM":
            raise TypeError("they are complex numbers, dates or durations")
        return np.array(np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan), ndmin=1)
    except (TypeError, ValueError, OverflowError) as error:
        raise ReadError(label, f"time and moment rate must be columns of real numbers ({error}).") from None


def _sac_number(header: Mapping[str, object], key: str, limit: float = 1e9) -> float | None:
    """A header's value as its shortest decimal, or None if it is unset or beyond ±limit."""
    value = header.get(key)
    if not isinstance(value, int | float | np.number):
        return None
    number = float(str(value))
    return number if number != -12345 and abs(number) <= limit else None


def _sac_origin(header: Mapping[str, object]) -> Origin:
    latitude, longitude = _sac_number(header, "evla", 90), _sac_number(header, "evlo", 360)
    depth = _sac_number(header, "evdp", 1e6)
    origin = Origin(
        latitude=latitude,
        longitude=None if longitude is None else signed_degrees(longitude),
        depth_km=depth / 1000 if depth and abs(depth) > 1000 else depth,  # old files give metres
        catalog_mw=_sac_number(header, "mag", 11),
    )
    keys = ("nzyear", "nzjday", "nzhour", "nzmin", "nzsec", "nzmsec", "o")
    parts = [value for key in keys if (value := _sac_number(header, key)) is not None]
    if len(parts) < len(keys) or parts[:4] == [1970, 1, 0, 0]:  # ObsPy's stand-in for no time
        return origin
    year, day, hour, minute, second, millisecond, offset_s = parts
    try:
        time = datetime(int(year), 1, 1, tzinfo=UTC) + timedelta(
            days=day - 1, hours=hour, minutes=minute, seconds=second + offset_s, milliseconds=millisecond
        )
    except (ValueError, OverflowError):
        return origin
    return replace(origin, origin_time=time, origin_date=time.date())
