"""Stress drop and radius of a circular crack. Each function takes numbers or arrays of them.

Stress drop goes as the cube of fc / kβ, so values compare only at the same k and β.
"""

from typing import TypeVar

import numpy as np

from ..errors import require_number
from ..stf import Floats

Values = TypeVar("Values", float, Floats)

DEFAULT_K = 0.32  # both papers; Liu et al. also try 0.23
DURATION_SHEAR_VELOCITY_M_S = 3900.0  # the preprint of Danré et al.
CRUSTAL_SHEAR_VELOCITY_M_S = 3500.0  # Liu et al. 2022, section 4.1


def corner_from_duration_hz(duration_s: Values) -> Values:
    """The corner frequency that a duration stands for, fc = 0.6 / T (Danré et al. 2019, preprint).

    >>> corner_from_duration_hz(2.0)
    0.3
    """
    return 0.6 / duration_s


def rupture_radius_m(
    corner_hz: Values,
    *,
    k: float = DEFAULT_K,
    shear_velocity_m_s: float | Values = CRUSTAL_SHEAR_VELOCITY_M_S,
) -> Values:
    """The radius of a circular crack, r = kβ / fc (Liu et al. 2022, section 4.1).

    k depends on the rupture model: 0.32 for Madariaga's P waves, 0.37 for Brune's S waves.

    >>> round(rupture_radius_m(0.2))
    5600
    """
    require_number("k", k, 0)
    for velocity in np.unique(shear_velocity_m_s).tolist():
        require_number("shear_velocity_m_s", velocity, 0)
    return k * shear_velocity_m_s / corner_hz


def stress_drop_pa(
    moment_nm: Values,
    corner_hz: Values,
    *,
    k: float = DEFAULT_K,
    shear_velocity_m_s: float | Values = DURATION_SHEAR_VELOCITY_M_S,
) -> Values:
    """The stress drop of a circular crack, Δσ = (7/16) M / r³ with r = kβ / fc (Liu et al. 2022, eq. 6).

    β defaults to the 3,900 m/s of Danré et al., not to the 3,500 m/s of `rupture_radius_m`.

    >>> round(stress_drop_pa(1e18, 0.2, shear_velocity_m_s=3500) / 1e6, 1)
    2.5
    """
    return 7 / 16 * moment_nm / rupture_radius_m(corner_hz, k=k, shear_velocity_m_s=shear_velocity_m_s) ** 3
