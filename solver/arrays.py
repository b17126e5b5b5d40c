"""Array types, and memory that suits vector loads."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

WIDTH = 8  # the numbers in a vector
_CACHE_LINE = 64


def aligned(values: ArrayLike, size: int | None = None) -> Singles:
    """A flat single-precision copy that starts on a cache line, padded with zeros to `size`."""
    flat = np.ravel(values)
    size = flat.size if size is None else size
    memory = np.zeros(size + _CACHE_LINE // 4, np.float32)
    start = -memory.ctypes.data % _CACHE_LINE // 4
    copy = memory[start : start + size]
    copy[: flat.size] = flat
    return copy
