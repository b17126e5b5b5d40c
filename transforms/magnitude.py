"""Moment magnitude, in the IASPEI standard form."""

from typing import overload

import numpy as np

from .arrays import Floats


@overload
def moment_magnitude(moment_nm: float) -> float: ...
@overload
def moment_magnitude(moment_nm: Floats) -> Floats: ...
def moment_magnitude(moment_nm: float | Floats) -> float | Floats:
    """Mw = (2/3)(log10 M0 − 9.1), for a positive moment in N m."""
    mw = 2 / 3 * (np.log10(np.asarray(moment_nm, dtype=np.float64)) - 9.1)
    return mw if mw.ndim else float(mw)


@overload
def seismic_moment_nm(mw: float) -> float: ...
@overload
def seismic_moment_nm(mw: Floats) -> Floats: ...
def seismic_moment_nm(mw: float | Floats) -> float | Floats:
    """M0 = 10^(1.5 Mw + 9.1) in N m, the inverse of `moment_magnitude`."""
    return 10.0 ** (1.5 * mw + 9.1)
