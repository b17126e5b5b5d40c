"""STFs from what is already in memory: plain arrays and ObsPy traces."""

import warnings

from numpy.typing import ArrayLike

from .conversion import to_record
from .errors import ReadWarning
from .options import ReadOptions
from .records import Curve, Origin, StfRecord
from .traces import Trace, trace_curve

_NO_ORIGIN = Origin()


def from_arrays(
    time_s: ArrayLike,
    moment_rate: ArrayLike,
    *,
    name: str = "stf",
    units: str = "Nm/s",
    catalog: str = "user",
    origin: Origin = _NO_ORIGIN,
    moment_nm: float | None = None,
    mw: float | None = None,
    time_origin: str | float | None = None,
) -> StfRecord:
    """An STF from time (s since the origin) and moment rate, checked and flagged as a file's would be.

    `units` is such as "Nm/s", "dyne-cm/s" or "1e18 Nm/s"; "Nm" for cumulative moment; or "relative".
    `moment_nm` or `mw` scales the curve to that size, and `time_origin` ("onset", "first" or a time in s)
    says what becomes time 0. Raises `ReadError`, and gives a `ReadWarning` for what looks wrong.

    >>> from_arrays([0, 5, 10], [0, 2e25, 0], units="dyne-cm/s").moment_nm
    1e+19
    >>> round(from_arrays([-0.1, 0, 0.1], [0, 1, 0], mw=3, time_origin="onset").mw, 2)
    3.0
    """
    options = ReadOptions(catalog=catalog, units=units, moment_nm=moment_nm, mw=mw, time_origin=time_origin)
    return _announced(to_record(Curve(time_s, moment_rate, "s", origin=origin), name, name, options))


def from_trace(
    trace: Trace,
    *,
    name: str | None = None,
    units: str | None = None,
    catalog: str = "user",
    moment_nm: float | None = None,
    mw: float | None = None,
    time_origin: str | float | None = None,
) -> StfRecord:
    """An STF from an ObsPy trace of moment rate, named by its id unless `name` is given.

    Time counts from the first sample, or from the origin in a SAC header. The unit is the one in the SAC
    header, else `units`, else inferred and flagged as for a table. The rest is as in `from_arrays`.

    >>> import numpy, obspy
    >>> from_trace(obspy.Trace(numpy.array([0, 2e18, 0]), {"delta": 5}), units="Nm/s").moment_nm
    1e+19
    """
    name = name or trace.id.strip(".") or "stf"
    options = ReadOptions(catalog=catalog, units=units, moment_nm=moment_nm, mw=mw, time_origin=time_origin)
    return _announced(to_record(trace_curve(trace), name, name, options))


def _announced(record: StfRecord) -> StfRecord:
    if record.account.warnings or "units_inferred" in record.flags:
        warnings.warn(f"{record.name}: {record.account.doubts}", ReadWarning, stacklevel=3)
    return record
