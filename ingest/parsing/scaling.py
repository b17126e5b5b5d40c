"""Settle the unit of a moment rate: from the file, the user, or the physics of earthquakes."""

import numpy as np

from stfdb.transforms.stf import Floats

from ..errors import ReadError
from .units import nm_s_per

DYNE_CM = 1e-7  # N m
MAX_MOMENT_NM = 1e24  # Mw 9.9; the 1960 Chile earthquake had 2e23

_ASK = "Give --units Nm/s, --units dyne-cm/s, or a multiple such as --units '1e18 Nm/s'."
_DURATION_FACTOR = 6.0
_MIN_MOMENT_NM = 1e13  # Mw 2.6; anything smaller is more likely a normalised curve


def likely_unit(time_s: Floats, rate: Floats) -> float | None:
    """N m/s per unit, if exactly one of N m/s and dyne cm/s makes the curve an ordinary earthquake.

    An ordinary one lasts, within a factor of 6, the 4.5e-6 M0^(1/3) s (M0 in N m) that Global CMT
    assumes (Ekström et al. 2012). The two units differ by a factor of 215 in that duration.
    """
    strong = np.flatnonzero(rate >= 0.1 * rate.max())
    moment = float(np.trapezoid(rate, time_s))
    if not len(strong) or not moment > 0:
        return None
    if MAX_MOMENT_NM < moment <= MAX_MOMENT_NM / DYNE_CM:
        return DYNE_CM
    duration_s = time_s[min(strong[-1] + 1, len(rate) - 1)] - time_s[max(strong[0] - 1, 0)]
    for unit in (1.0, DYNE_CM):
        ratio = duration_s / (4.5e-6 * (moment * unit) ** (1 / 3))
        if moment * unit >= _MIN_MOMENT_NM and 1 / _DURATION_FACTOR < ratio < _DURATION_FACTOR:
            return unit
    return None


def settle_unit(
    label: str, time_s: Floats, rate: Floats, stated: str | None, option: str | None
) -> tuple[float, tuple[str, ...]]:
    """N m/s per unit of a valid curve, and its flags. `stated` is the file's unit, `option` the user's."""
    in_file, given = nm_s_per(stated or ""), nm_s_per(option or "")
    if in_file and given and in_file != given:
        raise ReadError(
            label, f"the file gives its unit as {stated!r}, but --units says {option!r}. Correct one of them."
        )
    if stated and not (in_file or given):
        raise ReadError(label, f"{stated!r} is not a known unit of moment rate. {_ASK}")
    moment = float(np.trapezoid(rate, time_s))
    unit = in_file or given or likely_unit(time_s, rate)
    if unit is None:
        raise ReadError(
            label, f"the unit of the moment rate cannot be told: it peaks at {rate.max():.3g}. {_ASK}"
        )
    if moment * unit > MAX_MOMENT_NM:
        raise ReadError(
            label,
            f"the moment would be {moment * unit:.3g} N m, more than any earthquake's. "
            "Correct the unit in the file or in --units; it may be dyne-cm/s.",
        )
    return unit, () if in_file or given else ("units_inferred",)
