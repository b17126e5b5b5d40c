"""Array types, and sums over the STFs of a packed batch."""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]  # each entry is a str or None


def as_floats(values: ArrayLike) -> Floats:
    """Contiguous, writable float64, the one array type that the compiled functions take."""
    array = np.ascontiguousarray(values, dtype=np.float64)
    return array if array.flags.writeable and array.flags.aligned else array.copy()


def integrate(time_s: Floats, values: Floats, offsets: Ints) -> Floats:
    """Trapezoid integral of each slice `offsets[i]:offsets[i + 1]`. No slice may be empty."""
    areas = np.zeros(len(time_s))
    areas[:-1] = np.diff(time_s) * (values[1:] + values[:-1])
    areas[offsets[1:] - 1] = 0
    return np.add.reduceat(areas, offsets[:-1]) / 2


def rank_within(groups: Ints) -> Ints:
    """1, 2, 3, ... along each run of equal values of a sorted array."""
    return np.arange(1, len(groups) + 1, dtype=np.int64) - np.searchsorted(groups, groups)


def slices(starts: Ints, lengths: Ints) -> Ints:
    """The indices of these slices of an array, end to end.

    >>> slices(np.array([7, 2]), np.array([2, 3])).tolist()
    [7, 8, 2, 3, 4]
    """
    shifts: Ints = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return np.arange(len(shifts), dtype=np.int64) + shifts
