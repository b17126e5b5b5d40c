"""`gaussian_refined`: all of an STF's Gaussians fitted together, off the grid of times and widths.

From the published decomposition, heights, times and widths move to a least-squares minimum. Pulses are
then added for as long as the residual exceeds the method's threshold somewhere. Last, from the smallest
up, a pulse is merged into its neighbour or dropped if, with the rest refitted, the absolute residual
nowhere grows by half the threshold. Both levels are shares of the STF's maximum, so neither sets a scale
of time or moment.
"""

import numpy as np

from ..arrays import Floats, rank_within
from ..stf import StfBatch
from ..support import SUPPORT_LEVEL, last_time_s
from .gaussian_count import MAX_PULSES
from .pulses import Pulses, SearchRules
from .refined_compiled import refine_all
from .results import SubeventColumns


def refine(records: StfBatch, first: SubeventColumns, rules: SearchRules) -> tuple[Pulses, Floats]:
    """Refine the Gaussians found in resampled STFs. Returns the new ones, and the samples less their sum.

    Heights stay non-negative, peaks between the origin and the duration, and σ within the method's limits.
    An STF too short for any such pulse has no subevent, and none has more than 96.
    """
    largest = np.lexsort((-first.moment_nm, first.stf_index))[rank_within(first.stf_index) <= MAX_PULSES]
    residual = records.moment_rate_nm_s.copy()
    found = np.empty((len(records) * MAX_PULSES, 6))
    total = refine_all(
        records.time_s,
        residual,
        records.offsets,
        last_time_s(records.time_s, residual, records.offsets, SUPPORT_LEVEL),
        np.column_stack([first.peak_rate_nm_s, first.peak_time_s, first.sigma_s])[largest],
        np.searchsorted(first.stf_index[largest], np.arange(len(records) + 1)),
        float(rules.threshold),
        float(rules.min_sigma_s),
        float(rules.max_width_ratio),
        found,
    )
    found = found[np.lexsort((found[:total, 1], found[:total, 0]))]
    stf_index, peak_time_s, peak_rate_nm_s, sigma_s, moment_nm, is_at_bound = found.T.copy()
    pulses = Pulses(
        stf_index.astype(np.int64), peak_time_s, peak_rate_nm_s, sigma_s, moment_nm, is_at_bound > 0
    )
    return pulses, residual
