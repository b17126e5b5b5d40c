"""The shape of an STF, free of its size, its duration and its start time."""

import numpy as np

from ..stf import Floats, StfBatch
from .outline import TRIMMED_SHARE, released_moment_nm, samples_of

N_BINS = 64


def shapes(batch: StfBatch) -> Floats:
    """One row of 64 dimensionless values per STF, with a mean of 1; NaN if it releases no moment.

    The time between the release of 5% and of 95% of the moment is cut into 64 equal bins. Each holds its
    mean moment rate over that of all bins, so fine detail is averaged and not aliased. Negative rates
    count as zero. Compare rows with `shape_distance`.

    >>> from stfdb.transforms import Stf
    >>> short, long = Stf([0, 1, 2], [0, 1, 0]), Stf([5, 15, 25], [0, 7e18, 0])
    >>> first, second = shapes(StfBatch.of([short, long]))
    >>> float(shape_distance(first, second).round(6))
    0.0
    """
    result = np.full((len(batch), N_BINS), np.nan)
    edges = np.linspace(0, 1, N_BINS + 1)
    for index, (time_s, rate) in enumerate(samples_of(batch)):
        released = released_moment_nm(time_s, np.maximum(rate, 0))
        if released[-1] > 0:
            released /= released[-1]
            start_s, end_s = np.interp((TRIMMED_SHARE, 1 - TRIMMED_SHARE), released, time_s)
            at_edges = np.interp(start_s + (end_s - start_s) * edges, time_s, released)
            result[index] = (at_edges[1:] - at_edges[:-1]) * (N_BINS / (1 - 2 * TRIMMED_SHARE))
    return result


def shape_distance(shape: Floats, others: Floats) -> Floats:
    """Euclidean distance from one shape to each row of `others`, as DuckDB's `list_distance` gives it.

    Divided by 8, it is the RMS difference of two shapes in units of their mean moment rate.
    """
    return np.asarray(np.linalg.norm(others - shape, axis=-1))
