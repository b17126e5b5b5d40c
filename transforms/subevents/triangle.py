"""Isosceles triangles, A max(1 − |t − tp| / h, 0), fitted to the same ten samples as the Gaussians.

Danré et al. (2019, Text S2) give no window for their triangles. This one rejects most rounded peaks,
so the default method `triangle` uses the kernel `triangle_flanks`.
"""

import numpy as np

from ..arrays import Floats
from .kernel import Kernel


def shape(x: Floats) -> Floats:
    heights: Floats = np.maximum(1 - np.abs(x), 0)
    return heights


KERNEL = Kernel.from_shape(shape)
