"""The peaks that a reader would count in a curve: those that clear dips part from their neighbours."""

import math

import numpy as np
from numba import njit

from ..arrays import Floats, Ints


@njit(cache=True, nogil=True)
def clear_peaks(rates: Floats, level: float, dip: float) -> Ints:
    """The index of each maximum above `level` that rises more than `dip` above the valley on each side.

    The ends of the record count as valleys.
    """
    tops, count = np.empty(len(rates) // 2 + 1, np.int64), 0
    top = valley = 0  # the highest sample since the last valley, and that valley
    is_rising = True
    for i in range(len(rates) + 1):
        rate = rates[i] if i < len(rates) else -math.inf
        if not is_rising:
            valley = i if i < len(rates) and rate < rates[valley] else valley
            is_rising, top = rate > rates[valley] + dip, i
        elif rate > rates[top]:
            top = i
        elif rate < rates[top] - dip:
            if rates[top] > level:
                tops[count] = top
                count += 1
            is_rising, valley = False, i
    return tops[:count]
