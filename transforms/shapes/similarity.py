"""The shape of an STF, free of its size, its duration and its start time."""

import numpy as np

from ..stf import Floats, StfBatch

N_BINS = 64
# Share of the moment left out at each end, so that a long faint tail does not set the time scale.
_TRIMMED = 0.05


def shapes(batch: StfBatch) -> Floats:
    """One row of 64 dimensionless values per STF, with a mean of 1; NaN if it releases no moment.

    The time between the release of 5% and of 95% of the moment is cut into 64 equal bins. Each holds its
    mean moment rate over that of all bins, so fine detail is averaged and not aliased. Negative rates
    count as zero. Compare rows with `shape_distance`.
    """
    result = np.full((len(batch), N_BINS), np.nan)
    edges = np.linspace(0, 1, N_BINS + 1)
    for index in range(len(batch)):
        span = slice(batch.offsets[index], batch.offsets[index + 1])
        time_s, rate = batch.time_s[span], np.maximum(batch.moment_rate_nm_s[span], 0)
        released = np.zeros(len(time_s))
        np.cumsum((rate[1:] + rate[:-1]) * (time_s[1:] - time_s[:-1]), out=released[1:])
        if released[-1] > 0:
            released /= released[-1]
            start_s, end_s = np.interp((_TRIMMED, 1 - _TRIMMED), released, time_s)
            at_edges = np.interp(start_s + (end_s - start_s) * edges, time_s, released)
            result[index] = (at_edges[1:] - at_edges[:-1]) * (N_BINS / (1 - 2 * _TRIMMED))
    return result


def shape_distance(shape: Floats, others: Floats) -> Floats:
    """Euclidean distance from one shape to each row of `others`, as DuckDB's `list_distance` gives it.

    Divided by 8, it is the RMS difference of two shapes in units of their mean moment rate.
    """
    return np.asarray(np.linalg.norm(others - shape, axis=-1))
