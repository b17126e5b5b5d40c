"""Why a decomposition is empty or doubtful, in a sentence for the person who reads it."""

import numpy as np

from ..arrays import Floats, Ints, Texts
from ..stf import StfBatch
from ..wording import quantity
from .methods import Method
from .results import SubeventColumns


def caveats(
    batch: StfBatch, method: Method, subevents: SubeventColumns, misfit: Floats, range_caveat: Texts
) -> Texts:
    """Each STF's gravest caveat, or None. `range_caveat` holds those of the STFs that are out of range."""
    rate, offsets = batch.moment_rate_nm_s, batch.offsets
    caveat: Texts = np.full(len(batch), None)
    counts = np.bincount(subevents.stf_index, minlength=len(batch))
    # Each later assignment is the graver one.
    caveat[subevents.stf_index[subevents.is_at_bound]] = (
        "A subevent's width is at an end of the range searched, so it is not a measurement: see is_at_bound."
    )
    for index in np.flatnonzero(misfit > method.max_misfit):
        caveat[index] = f"The subevents fit poorly: the misfit is {quantity(misfit[index])}."
    for index in np.flatnonzero(counts == 0):
        caveat[index] = _why_empty(rate[offsets[index] : offsets[index + 1]], method)
    peak = np.maximum.reduceat(rate, offsets[:-1])
    for end, samples in (("starts", offsets[:-1]), ("ends", offsets[1:] - 1)):
        for index in _cut_short(rate[samples], peak):
            share = rate[samples[index]] / peak[index]
            caveat[index] = f"The record {end} at {share:.0%} of its peak, so part of the STF may be missing."
    return np.where(range_caveat.astype(np.bool_), range_caveat, caveat)


def _cut_short(end_rate: Floats, peak: Floats) -> Ints:
    return np.flatnonzero((end_rate > 0.1 * peak) & (peak > 0))


def _why_empty(rate: Floats, method: Method) -> str:
    if np.count_nonzero(rate == rate.max()) > 1:
        return "The STF's top is flat, and a flat top does not count as a peak."
    return (
        f"No peak after the origin has a width that the method accepts: σ above {method.min_sigma_s:g} s, "
        f"and 4σ under {method.max_width_ratio:g} times the duration."
    )
