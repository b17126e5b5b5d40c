"""Shear velocity and rigidity of the Preliminary Reference Earth Model (Dziewonski & Anderson 1981).

The model is isotropic, with the upper crust continued to the surface in place of the ocean. Values are
linear between the depths of the table, and constant above the surface and below 1,071 km. A depth on a
discontinuity takes the value below it.
"""

from typing import overload

import numpy as np

from ..stf import Floats

# Depth (km), shear velocity (m/s), density (kg/m³).
_PREM = np.array(
    [
        (0.0, 3200.00, 2600.00),
        (15.0, 3200.00, 2600.00),
        (15.0, 3900.00, 2900.00),
        (24.4, 3900.00, 2900.00),
        (24.4, 4490.94, 3380.76),
        (40.0, 4484.86, 3379.06),
        (60.0, 4477.15, 3376.88),
        (80.0, 4469.53, 3374.71),
        (115.0, 4456.43, 3370.91),
        (150.0, 4443.61, 3367.10),
        (185.0, 4431.08, 3363.30),
        (220.0, 4418.85, 3359.50),
        (220.0, 4643.91, 3435.78),
        (265.0, 4675.40, 3462.64),
        (310.0, 4706.90, 3489.51),
        (355.0, 4738.40, 3516.39),
        (400.0, 4769.89, 3543.25),
        (400.0, 4932.59, 3723.78),
        (450.0, 5078.42, 3786.78),
        (500.0, 5224.28, 3849.80),
        (550.0, 5370.14, 3912.82),
        (600.0, 5516.02, 3975.84),
        (635.0, 5543.11, 3983.99),
        (670.0, 5570.20, 3992.14),
        (670.0, 5945.08, 4380.71),
        (721.0, 6094.18, 4412.41),
        (771.0, 6240.46, 4443.17),
        (871.0, 6310.91, 4503.72),
        (971.0, 6378.13, 4563.07),
        (1071.0, 6442.32, 4621.29),
    ]
)
_DEPTH_KM, _VELOCITY_M_S, _DENSITY_KG_M3 = np.ascontiguousarray(_PREM.T)


@overload
def shear_velocity_m_s(depth_km: float) -> float: ...
@overload
def shear_velocity_m_s(depth_km: Floats) -> Floats: ...
def shear_velocity_m_s(depth_km: float | Floats) -> float | Floats:
    """Shear velocity β at a depth. NaN gives NaN."""
    return np.interp(depth_km, _DEPTH_KM, _VELOCITY_M_S)


@overload
def rigidity_pa(depth_km: float) -> float: ...
@overload
def rigidity_pa(depth_km: Floats) -> Floats: ...
def rigidity_pa(depth_km: float | Floats) -> float | Floats:
    """Rigidity μ = ρβ² at a depth. NaN gives NaN."""
    return np.interp(depth_km, _DEPTH_KM, _DENSITY_KG_M3) * shear_velocity_m_s(depth_km) ** 2
