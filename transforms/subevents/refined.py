"""`gaussian_refined`: all of an STF's Gaussians fitted together, off the grid of times and widths.

From the published decomposition, heights, times and widths move to a least-squares minimum. Pulses are
then added for as long as the residual exceeds the method's threshold somewhere. Last, from the smallest
up, a pulse is merged into its neighbour or dropped if, with the rest refitted, the absolute residual
nowhere grows by half the threshold. Both levels are shares of the STF's maximum, so neither sets a scale
of time or moment.
"""

import numpy as np

from ..arrays import rank_within
from ..stf import StfBatch
from ..support import SUPPORT_LEVEL, last_time_s
from .decomposition import assemble
from .kernels import Pulses
from .methods import Method
from .results import BatchDecomposition


def refine_batch(batch: StfBatch, start: BatchDecomposition, method: Method) -> BatchDecomposition:
    """Refine `start`, the Gaussian decomposition of `batch`. An STF's result does not depend on the others.

    Heights stay non-negative, peaks between the origin and the duration, and σ within the method's limits.
    An STF too short for any such pulse has no subevent, and none has more than 96.
    """
    from ..resampling import resample_batch
    from .refined_compiled import MAX_PULSES, refine_all

    first = start.subevents
    if np.isnan(first.sigma_s).any() or len(start.stfs.n_subevents) != len(batch):
        raise ValueError("start must be a Gaussian decomposition of this batch.")
    largest = np.lexsort((-first.moment_nm, first.stf_index))[rank_within(first.stf_index) <= MAX_PULSES]
    records = resample_batch(batch)
    residual = records.moment_rate_nm_s.copy()
    found = np.empty((len(batch) * MAX_PULSES, 6))
    total = refine_all(
        records.time_s,
        residual,
        records.offsets,
        last_time_s(records.time_s, residual, records.offsets, SUPPORT_LEVEL),
        np.column_stack([first.peak_rate_nm_s, first.peak_time_s, first.sigma_s])[largest],
        np.searchsorted(first.stf_index[largest], np.arange(len(batch) + 1)),
        float(method.threshold),
        float(method.min_sigma_s),
        float(method.max_width_ratio),
        found,
    )
    found = found[np.lexsort((found[:total, 1], found[:total, 0]))]
    stf_index, peak_time_s, peak_rate_nm_s, sigma_s, moment_nm, is_at_bound = found.T.copy()
    pulses = Pulses(
        stf_index.astype(np.int64), peak_time_s, peak_rate_nm_s, sigma_s, moment_nm, is_at_bound > 0
    )
    return assemble(batch, records, pulses, residual, method)
