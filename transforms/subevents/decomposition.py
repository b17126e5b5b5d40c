"""The subevents of one STF, as objects that print and plot themselves."""

import math
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .. import plotting, wording
from ..arrays import Floats, as_floats
from ..magnitude import moment_magnitude
from ..stf import Stf, StfBatch
from .batches import decompose_batch
from .kernels import load_kernel
from .methods import Method, resolve_method

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["Decomposition", "Subevent", "decompose", "decompose_batch"]

_MAX_PRINTED = 12  # subevents


@dataclass(frozen=True)
class Subevent:
    """One pulse. A field that its kernel does not have is None."""

    subevent_index: int  # from 1, in order of peak time
    peak_time_s: float
    peak_rate_nm_s: float
    onset_time_s: float | None  # triangle and Brune
    sigma_s: float | None  # Gaussian
    half_width_s: float | None  # triangle
    corner_hz: float | None  # Brune
    duration_s: float  # width at 10% of the peak
    half_maximum_width_s: float
    moment_nm: float
    is_largest: bool
    is_at_bound: bool  # the width or corner is an end of the range searched
    moment_fraction: float = math.nan  # of the STF's moment

    @property
    def mw(self) -> float:
        """The moment magnitude of this pulse."""
        return moment_magnitude(self.moment_nm)


@dataclass(frozen=True, repr=False)
class Decomposition:
    """The subevents of one STF, and how well their sum rebuilds it. It prints as a small table."""

    method: Method
    subevents: tuple[Subevent, ...]
    misfit: float  # ∫|STF − sum of pulses| / ∫|STF|
    moment_ratio: float  # summed subevent moment over the STF's
    is_accepted: bool  # there is a subevent, and the misfit is within the method's limit
    is_in_range: bool = True  # the method suits the STF's time scale and sampling
    caveat: str | None = None  # why the result is empty, out of range or doubtful
    stf: Stf | None = field(default=None, compare=False)  # what was decomposed

    def __repr__(self) -> str:
        heading = f"{wording.counted(len(self.subevents), 'subevent')} by {self.method.name}"
        if not self.subevents:
            return ". ".join(filter(None, [heading, self.caveat]))
        is_relative = self.stf is not None and self.stf.is_relative
        rows = [("", "peak time", "duration", "share", *(() if is_relative else ("moment", "magnitude")))]
        for pulse in self.subevents[:_MAX_PRINTED]:
            number = f"{pulse.subevent_index}{'*' if pulse.is_at_bound else ''}"
            times = wording.duration(pulse.peak_time_s), wording.duration(pulse.duration_s)
            sizes = () if is_relative else (wording.moment(pulse.moment_nm), wording.magnitude(pulse.mw))
            share = "<1%" if pulse.moment_fraction < 0.01 else f"{pulse.moment_fraction:.0%}"
            rows.append((number, *times, share, *sizes))
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [f"{heading}, misfit {wording.quantity(self.misfit)}"]
        lines += ["  ".join(map(str.rjust, row, widths)) for row in rows]
        if len(self.subevents) > _MAX_PRINTED:
            lines.append(f"and {len(self.subevents) - _MAX_PRINTED} more in .subevents")
        if any(pulse.is_at_bound for pulse in self.subevents[:_MAX_PRINTED]):
            lines.append("* at an end of the range searched")
        return "\n".join(filter(None, [*lines, self.caveat]))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the STF, its subevents and their sum on Matplotlib axes, new by default, and return them."""
        ax = plotting.axes(ax) if self.stf is None else self.stf.plot(ax, color="black")
        if self.subevents:
            peaks_s, reach_s = np.array([(pulse.peak_time_s, pulse.duration_s) for pulse in self.subevents]).T
            time_s = np.unique(np.linspace(peaks_s - reach_s, peaks_s + reach_s, 201))
            if self.stf is not None:
                time_s = np.unique(time_s.clip(*self.stf.time_s[[0, -1]]))
            label = f"{wording.counted(len(self.subevents), 'subevent')} by {self.method.name}"
            plotting.draw_pulses(ax, time_s, self.pulses(time_s), label)
        if self.caveat:
            plotting.caption(ax, self.caveat)
        return ax

    def pulses(self, time_s: ArrayLike) -> Floats:
        """Moment rate in N m/s of each subevent (rows) at these times (columns)."""
        time, kernel = as_floats(time_s), load_kernel(self.method.kernel)
        rates = np.empty((len(self.subevents), *time.shape))
        for row, subevent in zip(rates, self.subevents, strict=True):
            shape = kernel.shape(time - subevent.peak_time_s, getattr(subevent, kernel.parameter))
            row[:] = subevent.peak_rate_nm_s * shape
        return rates


def decompose(stf: Stf, method: str | Method = "gaussian", **overrides: object) -> Decomposition:
    """Split one STF into subevents, as in `decompose(stf, "gaussian", threshold=0.05)`.

    `method` is a Method or the name of a default one, and `overrides` replace its parameters.
    The published methods suit STFs like SCARDEC's; `gaussian_scaled` suits any, and `choose_method` picks.
    Read `caveat` on the result: it says why that is empty, out of range or doubtful.

    >>> time_s = np.linspace(0, 1, 201)
    >>> first, second = (np.exp(-0.5 * ((time_s - peak_s) / 0.05) ** 2) for peak_s in (0.3, 0.7))
    >>> result = decompose(Stf(time_s, 4e15 * first + 2e15 * second), "gaussian_scaled")
    >>> result  # doctest: +ELLIPSIS
    2 subevents by gaussian_scaled, misfit ...
       peak time  duration  share       moment  magnitude
    1      0.3 s   0.215 s    67%  5.01e14 N m    Mw 3.73
    2      0.7 s   0.215 s    33%  2.51e14 N m    Mw 3.53
    """
    method = resolve_method(method, **overrides)
    result = decompose_batch(StfBatch.of([stf]), method)
    columns = [getattr(result.subevents, each.name).tolist() for each in fields(Subevent)]
    columns = [[None if math.isnan(value) else value for value in column] for column in columns]
    return Decomposition(
        method=method,
        subevents=tuple(Subevent(*row) for row in zip(*columns, strict=True)),
        misfit=float(result.stfs.misfit[0]),
        moment_ratio=float(result.stfs.moment_ratio[0]),
        is_accepted=bool(result.stfs.is_accepted[0]),
        is_in_range=bool(result.stfs.is_in_range[0]),
        caveat=result.stfs.caveat[0],
        stf=stf,
    )
