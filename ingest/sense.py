"""Whether an STF's duration suits its moment, and which unit would make it do so.

An ordinary earthquake lasts about 4.5e-6 M0^(1/3) s, with M0 in N m: twice the half duration that Global CMT
assumes (Ekström et al. 2012). Taking dyne cm for N m changes that by a factor of 215.
"""

from typing import NamedTuple

import numpy as np

from stfdb.transforms import wording
from stfdb.transforms.magnitude import moment_magnitude
from stfdb.transforms.stf import Floats
from stfdb.transforms.support import EFFECTIVE_LEVEL

from .parsing.units import DYNE_CM

MAX_MOMENT_NM = 1e24  # Mw 9.9; the 1960 Chile earthquake had 2e23

_ORDINARY = 6.0  # a duration within this factor of the usual one is evidence for a unit
_ABSURD = 10.0  # beyond this one, the stress drop would be off by a factor of 1,000
_MIN_INFERRED_NM = 1e13  # Mw 2.6; anything smaller is more likely a normalised curve
_OTHER_TIME_UNITS = {"ms": 1e-3, "µs": 1e-6, "minutes": 60.0, "hours": 3600.0, "days": 86400.0}


class ReadAs(NamedTuple):
    """The units that a curve was read in, from which a warning suggests others."""

    seconds: float = 1.0
    nm: float | None = 1.0  # without any power of ten; None if the user gave the moment
    is_cumulative: bool = False  # then the moment does not depend on the unit of time


SI = ReadAs()


def usual_duration_s(moment_nm: float) -> float:
    """How long an ordinary earthquake of this moment lasts.

    >>> round(usual_duration_s(1e21))
    45
    """
    return float(4.5e-6 * moment_nm ** (1 / 3))


def likely_unit(time_s: Floats, rate: Floats) -> float | None:
    """N m/s per unit, if one of N m/s and dyne cm/s makes the curve an ordinary earthquake."""
    moment, duration_s = _size(time_s, rate)
    if MAX_MOMENT_NM < moment <= MAX_MOMENT_NM / DYNE_CM:
        return DYNE_CM
    fitting = (
        unit
        for unit in (1.0, DYNE_CM)
        if moment * unit >= _MIN_INFERRED_NM and _fits(moment * unit, duration_s, _ORDINARY)
    )
    return next(fitting, None)


def duration_warning(time_s: Floats, rate_nm_s: Floats, read_as: ReadAs = SI) -> str | None:
    """A warning if the duration is absurd for the moment, with the units that would fit; else None."""
    moment_nm, duration_s = _size(time_s, rate_nm_s)
    if not moment_nm > 0 or _fits(moment_nm, duration_s, _ABSURD):
        return None
    usual_s = usual_duration_s(moment_nm)
    others = {}  # each reading's factors on the moment and on time
    if read_as.nm == 1:
        others["dyne cm in place of N m"] = (DYNE_CM, 1.0)
    elif read_as.nm == DYNE_CM:
        others["N m in place of dyne cm"] = (1 / DYNE_CM, 1.0)
    if read_as.seconds < 3600:  # nobody writes hours or days by mistake
        for name, seconds in {"seconds": 1.0, **_OTHER_TIME_UNITS}.items():
            stretch = seconds / read_as.seconds
            others[f"time in {name}"] = (1 if read_as.is_cumulative or not read_as.nm else stretch, stretch)
    fitting = [
        f"{reading} ({_magnitude(moment_nm * on_moment)})"
        for reading, (on_moment, on_time) in others.items()
        if _fits(moment_nm * on_moment, duration_s * on_time, _ORDINARY)
        and moment_nm * on_moment < MAX_MOMENT_NM
    ][:2]
    if (needed := (duration_s / usual_s) ** 3) * moment_nm < MAX_MOMENT_NM and (not fitting or needed > 1e9):
        fitting.append(f"a factor of about 1e{round(np.log10(needed))} on the moment")
    return (
        f"No ordinary earthquake is like this: {_magnitude(moment_nm)} in {wording.duration(duration_s)}, "
        f"where about {wording.duration(usual_s)} is usual. "
        f"{'Unless it is slow slip, check' if duration_s > usual_s else 'Check'} the units"
        f"{': it would fit with ' + ', or with '.join(fitting) if fitting else ''}."
    )


def _size(time_s: Floats, rate: Floats) -> tuple[float, float]:
    """The area, and the time from the last sample below 10% of the peak to the first that stays below."""
    is_strong = rate >= EFFECTIVE_LEVEL * rate.max()
    first, last = int(is_strong.argmax()), len(rate) - 1 - int(is_strong[::-1].argmax())
    area = 0.5 * np.dot(rate[1:] + rate[:-1], time_s[1:] - time_s[:-1])
    return float(area), float(time_s[min(last + 1, len(rate) - 1)] - time_s[max(first - 1, 0)])


def _fits(moment_nm: float, duration_s: float, factor: float) -> bool:
    return 1 / factor < duration_s / usual_duration_s(moment_nm) < factor


def _magnitude(moment_nm: float) -> str:
    return wording.magnitude(moment_magnitude(moment_nm))
