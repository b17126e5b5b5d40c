"""Velocities, density and rigidity of the Preliminary Reference Earth Model (Dziewonski & Anderson 1981).

The model is isotropic, with the upper crust continued to the surface in place of the ocean. Values are
linear between the depths of the table, and constant above the surface and below 1,071 km. A depth on a
discontinuity takes the value below it.
"""

from dataclasses import dataclass
from typing import overload

import numpy as np

from ..stf import Floats

LOWER_CRUST_KM = 20.0  # a depth in the lower crust, which stands in where the depth is unknown

# Depth (km), P velocity (m/s), shear velocity (m/s), density (kg/m³).
_PREM = np.array(
    [
        (0.0, 5800.00, 3200.00, 2600.00),
        (15.0, 5800.00, 3200.00, 2600.00),
        (15.0, 6800.00, 3900.00, 2900.00),
        (24.4, 6800.00, 3900.00, 2900.00),
        (24.4, 8110.61, 4490.94, 3380.76),
        (40.0, 8101.19, 4484.86, 3379.06),
        (60.0, 8089.07, 4477.15, 3376.88),
        (80.0, 8076.88, 4469.53, 3374.71),
        (115.0, 8055.40, 4456.43, 3370.91),
        (150.0, 8033.70, 4443.61, 3367.10),
        (185.0, 8011.80, 4431.08, 3363.30),
        (220.0, 7989.70, 4418.85, 3359.50),
        (220.0, 8558.96, 4643.91, 3435.78),
        (265.0, 8645.52, 4675.40, 3462.64),
        (310.0, 8732.09, 4706.90, 3489.51),
        (355.0, 8818.67, 4738.40, 3516.39),
        (400.0, 8905.22, 4769.89, 3543.25),
        (400.0, 9133.97, 4932.59, 3723.78),
        (450.0, 9389.90, 5078.42, 3786.78),
        (500.0, 9645.88, 5224.28, 3849.80),
        (550.0, 9901.85, 5370.14, 3912.82),
        (600.0, 10157.82, 5516.02, 3975.84),
        (635.0, 10212.03, 5543.11, 3983.99),
        (670.0, 10266.22, 5570.20, 3992.14),
        (670.0, 10751.31, 5945.08, 4380.71),
        (721.0, 10910.05, 6094.18, 4412.41),
        (771.0, 11065.57, 6240.46, 4443.17),
        (871.0, 11244.90, 6310.91, 4503.72),
        (971.0, 11415.60, 6378.13, 4563.07),
        (1071.0, 11578.28, 6442.32, 4621.29),
    ]
)
_DEPTH_KM, _P_VELOCITY_M_S, _VELOCITY_M_S, _DENSITY_KG_M3 = np.ascontiguousarray(_PREM.T)


@dataclass(frozen=True, eq=False)
class RockColumns:
    """The rock around each source."""

    density_kg_m3: Floats
    p_velocity_m_s: Floats
    shear_velocity_m_s: Floats


def rock_at(depth_km: Floats) -> RockColumns:
    """PREM at each depth, and its lower crust where the depth is NaN.

    >>> rock_at(np.array([5, np.nan])).shear_velocity_m_s.tolist()
    [3200.0, 3900.0]
    """
    depth_km = np.where(np.isnan(depth_km), LOWER_CRUST_KM, depth_km)
    columns = (_DENSITY_KG_M3, _P_VELOCITY_M_S, _VELOCITY_M_S)
    return RockColumns(*(np.interp(depth_km, _DEPTH_KM, column) for column in columns))


@overload
def shear_velocity_m_s(depth_km: float) -> float: ...
@overload
def shear_velocity_m_s(depth_km: Floats) -> Floats: ...
def shear_velocity_m_s(depth_km: float | Floats) -> float | Floats:
    """Shear velocity β at a depth. NaN gives NaN.

    >>> float(shear_velocity_m_s(10.0))
    3200.0
    """
    return np.interp(depth_km, _DEPTH_KM, _VELOCITY_M_S)


@overload
def rigidity_pa(depth_km: float) -> float: ...
@overload
def rigidity_pa(depth_km: Floats) -> Floats: ...
def rigidity_pa(depth_km: float | Floats) -> float | Floats:
    """Rigidity μ = ρβ² at a depth. NaN gives NaN.

    >>> round(rigidity_pa(10.0) / 1e9)
    27
    """
    return np.interp(depth_km, _DEPTH_KM, _DENSITY_KG_M3) * shear_velocity_m_s(depth_km) ** 2
