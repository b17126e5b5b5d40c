"""Isosceles triangles, A max(1 − |t − tp| / h, 0) (Danré et al. 2019, Text S2)."""

import numpy as np

from .forward_pass import strip_batch
from .kernels import Kernel

HALF_WIDTHS_S = np.geomspace(0.05, 300, 1750)  # 0.5% apart; the paper gives no grid

KERNEL = Kernel(
    parameter="half_width_s",
    find=lambda records, method: strip_batch(records, method, HALF_WIDTHS_S, is_triangle=True),
    shape=lambda lag_s, half_width_s: np.maximum(1 - np.abs(lag_s) / half_width_s, 0),
    duration_s=lambda half_width_s: 1.8 * half_width_s,
    half_maximum_width_s=lambda half_width_s: half_width_s.copy(),
    rise_time_s=lambda half_width_s: half_width_s,
)
