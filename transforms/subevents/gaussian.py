"""Gaussian subevents, A exp(−(t − tp)² / 2σ²) (Danré et al. 2019)."""

import math

import numpy as np

from .forward_pass import GAUSSIAN, strip_batch
from .kernel import Kernel

# The authors' grid: 700 widths at half maximum from 0.01 to 300 s, with their factor of 2.335.
SIGMAS_S = np.linspace(0.01 / 2.335, 300 / 2.335, 700)

KERNEL = Kernel(
    parameter="sigma_s",
    find=lambda records, rules: strip_batch(records, rules, SIGMAS_S, GAUSSIAN),
    shape=lambda lag_s, sigma_s: np.exp(-0.5 * (lag_s / sigma_s) ** 2),
    duration_s=lambda sigma_s: 2 * math.sqrt(2 * math.log(10)) * sigma_s,
    half_maximum_width_s=lambda sigma_s: 2 * math.sqrt(2 * math.log(2)) * sigma_s,
)
