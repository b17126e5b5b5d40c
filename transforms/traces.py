"""An STF as an ObsPy trace. ObsPy is loaded on first use."""

from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Floats
from .errors import InvalidStfError, ParameterError, require_number

if TYPE_CHECKING:
    import obspy

_JITTER = 0.01  # in steps: times this close to an even grid were only rounded
_MAX_SAMPLES = 10_000_000


def trace_of(
    time_s: Floats, rate: Floats, unit: str, origin_time: datetime | None, step_s: float | None
) -> "obspy.Trace":
    """The trace of `Stf.to_trace`. Its SAC header holds the unit and the time of the first sample."""
    import obspy

    length_s = time_s[-1] - time_s[0]
    if step_s is None:
        even_s, step_s = np.linspace(time_s[0], time_s[-1], len(time_s), retstep=True)
        if np.abs(time_s - even_s).max() > _JITTER * step_s:
            raise InvalidStfError("the samples are unevenly spaced, and a trace's cannot be. Give step_s.")
    else:
        require_number("step_s", step_s, 0, length_s)
        if length_s / step_s > _MAX_SAMPLES:
            raise ParameterError(f"step_s of {step_s:g} s would give more than {_MAX_SAMPLES:,} samples.")
        rate = np.interp(time_s[0] + step_s * np.arange(int(length_s / step_s + _JITTER) + 1), time_s, rate)
    start = obspy.UTCDateTime(origin_time or 0) + float(time_s[0])
    sac = {"b": float(time_s[0]), "o": 0.0, "kuser0": unit}
    return obspy.Trace(rate.copy(), {"delta": float(step_s), "starttime": start, "sac": sac})
