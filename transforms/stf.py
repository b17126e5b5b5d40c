"""A source time function (STF), alone or packed with others for compiled code."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import plotting, wording
from .arrays import Bools, Floats, Ints, as_floats, slices
from .errors import InvalidStfError
from .magnitude import moment_magnitude
from .support import SUPPORT_LEVEL, last_time_s, support_moment_nm
from .traces import trace_of

if TYPE_CHECKING:
    import obspy
    import polars
    from matplotlib.axes import Axes

__all__ = ["Bools", "Floats", "Ints", "Stf", "StfBatch"]

STEP_S = 0.0703125  # SCARDEC's time step, for which the decompositions were published
MIN_SAMPLES = 3
MAX_TIME_S = 3600.0  # six times the longest known rupture: the limit for fault models and early warning
_MIN_SPAN_S, _MAX_SPAN_S = 1e-9, 1e10  # shorter than any laboratory earthquake, longer than any slow slip
_MAX_DELAY_SPANS = 10  # a record that starts later than this, and after MAX_TIME_S, is in clock time
_RATE_RANGE = (1e-100, 1e100)  # products and squares of rates stay within float64


def checked_samples(
    time_s: ArrayLike, moment_rate_nm_s: ArrayLike, max_time_s: float = _MAX_SPAN_S
) -> tuple[Floats, Floats]:
    """Both as float64, if they are finite columns of one length in time order; else InvalidStfError."""
    try:
        time, rate = as_floats(time_s), as_floats(moment_rate_nm_s)
    except (TypeError, ValueError, OverflowError) as error:
        raise InvalidStfError(f"time and moment rate must be columns of numbers ({error}).") from None
    if time.ndim != 1 or rate.ndim != 1:
        raise InvalidStfError(
            f"time and moment rate must be one column each, not of shapes {time.shape} and {rate.shape}."
        )
    if len(time) != len(rate):
        raise InvalidStfError(f"there are {len(time)} times but {len(rate)} moment rates. Give one of each.")
    # A comparison with NaN is false, so these three also catch what is not finite.
    if len(time) and not (
        (time[1:] > time[:-1]).all()
        and -max_time_s <= time[0] <= time[-1] <= max_time_s
        and np.abs(rate).max() <= _RATE_RANGE[1]
    ):
        raise _first_fault(time, rate, max_time_s)
    return time, rate


def _first_fault(time: Floats, rate: Floats, max_time_s: float) -> InvalidStfError:
    for name, values in (("time", time), ("moment rate", rate)):
        for i in np.flatnonzero(~np.isfinite(values))[:1].tolist():
            return InvalidStfError(f"the {name} is {values[i]}. Remove the sample or give it a value.", i)
    for i in (np.flatnonzero(time[1:] <= time[:-1])[:1] + 1).tolist():
        fault = (
            f"time {time[i]:g} s is repeated"
            if time[i] == time[i - 1]
            else f"time goes back from {time[i - 1]:g} s to {time[i]:g} s"
        )
        return InvalidStfError(f"{fault}. Sort the rows by time, or split the file into one STF each.", i)
    for i in np.flatnonzero(np.abs(time) > max_time_s)[:1].tolist():
        return InvalidStfError(
            f"time {time[i]:g} s is more than {max_time_s:g} s from the origin. "
            "Give time in seconds since the origin, and cut the record to the earthquake.",
            i,
        )
    i = int(np.abs(rate).argmax())
    return InvalidStfError(f"a moment rate of {rate[i]:g} N m/s is not physical. Check the units.", i)


@dataclass(frozen=True, eq=False, repr=False)
class Stf:
    """Moment rate (N m/s) against strictly increasing time (s) since the origin.

    The record may last from a nanosecond to centuries. It may be unevenly sampled, start before the
    origin and dip below zero. Raises InvalidStfError unless there are three or more finite samples, with
    some moment after the origin.

    >>> Stf([0, 5, 10, 15], [0, 2e18, 2e18, 0])
    <STF: Mw 6.80, 2e19 N m, 10 s, 4 samples>
    """

    time_s: Floats
    moment_rate_nm_s: Floats

    def __post_init__(self) -> None:
        time, rate = checked_samples(self.time_s, self.moment_rate_nm_s)
        object.__setattr__(self, "time_s", time)
        object.__setattr__(self, "moment_rate_nm_s", rate)
        if len(time) < MIN_SAMPLES:
            raise InvalidStfError(f"an STF needs at least {MIN_SAMPLES} samples, and this has {len(time)}.")
        if time[-1] - time[0] < _MIN_SPAN_S:
            raise InvalidStfError(f"the record lasts only {time[-1] - time[0]:g} s. Give time in seconds.")
        if time[0] > max(MAX_TIME_S, _MAX_DELAY_SPANS * (time[-1] - time[0])):
            raise InvalidStfError(
                f"the record starts {time[0]:g} s after the origin but lasts only {time[-1] - time[0]:g} s, "
                "which looks like clock time. Give time in seconds since the origin.",
                0,
            )
        peak = rate.max()
        if peak < _RATE_RANGE[0]:
            raise InvalidStfError("the moment rate is never positive. Check the column and its sign.")
        after_origin = rate[time.searchsorted(_MIN_SPAN_S / 1e6) :]
        if not len(after_origin) or after_origin.max() < SUPPORT_LEVEL * peak:
            raise InvalidStfError(
                "no moment is released after time 0. Give time in seconds since the origin."
            )

    @cached_property
    def moment_nm(self) -> float:
        """The integral over the support: the samples with t ≥ 0 and rate ≥ 0.001 of the maximum."""
        return float(support_moment_nm(self.time_s, self.moment_rate_nm_s, self._offsets)[0])

    @cached_property
    def duration_s(self) -> float:
        """The last time of the support."""
        return float(last_time_s(self.time_s, self.moment_rate_nm_s, self._offsets, SUPPORT_LEVEL)[0])

    @property
    def mw(self) -> float:
        """The moment magnitude of `moment_nm`."""
        return moment_magnitude(self.moment_nm)

    @property
    def is_relative(self) -> bool:
        """Whether only the shape is known, so that the moment is 1 and means nothing."""
        return False

    @property
    def label(self) -> str:
        """What a printout or a legend calls this STF."""
        return "STF"

    def __repr__(self) -> str:
        size = (
            "no absolute moment"
            if self.is_relative
            else f"{wording.magnitude(self.mw)}, {wording.moment(self.moment_nm)}"
        )
        samples = wording.counted(len(self.time_s), "sample")
        return f"<{self.label}: {size}, {wording.duration(self.duration_s)}, {samples}>"

    def plot(self, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draw the moment rate on Matplotlib axes, new ones by default, and return them.

        `style` goes to `Axes.plot`. The line's times are in seconds, whatever unit the ticks show.
        """
        ax = plotting.axes(ax)
        rate_label = "Share of the moment per second" if self.is_relative else "Moment rate (N m/s)"
        style = {"label": plotting.plain(self.label)} | style
        plotting.draw_stf(ax, self.time_s, self.moment_rate_nm_s, rate_label, **style)
        return ax

    def to_frame(self) -> "polars.DataFrame":
        """The samples as a Polars frame with the columns time_s and moment_rate_nm_s.

        >>> Stf([0, 1, 2], [0, 1e18, 0]).to_frame().row(1)
        (1.0, 1e+18)
        """
        import polars

        return polars.DataFrame({"time_s": self.time_s, "moment_rate_nm_s": self.moment_rate_nm_s})

    def to_trace(self, step_s: float | None = None) -> "obspy.Trace":
        """The moment rate as an ObsPy trace, whose clock starts at the origin time, or else at 1970-01-01.

        A trace is evenly sampled. Give `step_s` to interpolate linearly at that step; without it, uneven
        samples raise InvalidStfError.

        >>> trace = Stf([0, 0.5, 1], [0, 1e18, 0]).to_trace()
        >>> trace.stats.delta, trace.data.tolist()
        (0.5, [0.0, 1e+18, 0.0])
        """
        unit = "relative" if self.is_relative else "Nm/s"
        return trace_of(self.time_s, self.moment_rate_nm_s, unit, self._origin_time, step_s)

    @property
    def _origin_time(self) -> datetime | None:
        return None

    @property
    def _offsets(self) -> Ints:
        return np.array([0, len(self.time_s)], dtype=np.int64)


@dataclass(frozen=True, eq=False)
class StfBatch:
    """Many STFs end to end: STF i is the slice `offsets[i]:offsets[i + 1]` of both arrays.

    Only the layout is checked here. Each slice should be one that `Stf` accepts.
    """

    time_s: Floats
    moment_rate_nm_s: Floats
    offsets: Ints

    def __post_init__(self) -> None:
        time, rate = as_floats(self.time_s), as_floats(self.moment_rate_nm_s)
        offsets = np.array(self.offsets, dtype=np.int64)
        if not (
            len(offsets)
            and offsets[0] == 0
            and time.shape == rate.shape == (offsets[-1],)
            and (offsets[1:] > offsets[:-1]).all()
        ):
            raise InvalidStfError("offsets must rise strictly from 0 to the length of both arrays.")
        object.__setattr__(self, "time_s", time)
        object.__setattr__(self, "moment_rate_nm_s", rate)
        object.__setattr__(self, "offsets", offsets)

    @classmethod
    def of(cls, stfs: Sequence[Stf]) -> "StfBatch":
        """Pack STFs in the order given."""
        return cls(
            np.concatenate([np.empty(0), *(stf.time_s for stf in stfs)]),
            np.concatenate([np.empty(0), *(stf.moment_rate_nm_s for stf in stfs)]),
            np.cumsum([0, *(len(stf.time_s) for stf in stfs)], dtype=np.int64),
        )

    def take(self, indices: Ints) -> "StfBatch":
        """The STFs at these positions, in that order."""
        lengths = np.diff(self.offsets)[indices]
        offsets = np.concatenate([[0], np.cumsum(lengths)])
        samples = slices(self.offsets[indices], lengths)
        return StfBatch(self.time_s[samples], self.moment_rate_nm_s[samples], offsets)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, index: int) -> Stf:
        index = range(len(self))[index]
        span = slice(self.offsets[index], self.offsets[index + 1])
        return Stf(self.time_s[span], self.moment_rate_nm_s[span])
