"""Make a simulated STF look like an observed one before it is decomposed (Danré et al. 2019)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .arrays import as_floats
from .errors import require_number
from .stf import STEP_S, Stf, checked_samples

_PAD_SIGMAS = 4  # a Gaussian is under the support's 0.1% from 3.7σ on
_TAIL_SIGMAS = 6  # cutting the filter earlier would leave steps that move flat peaks


def smoothing_delay_s(sigma_s: float = 2.0) -> float:
    """How much later everything lies after `smooth_simulated`: 4σ, rounded up to whole steps."""
    require_number("sigma_s", sigma_s, 0, 100)
    return math.ceil(_PAD_SIGMAS * sigma_s / STEP_S) * STEP_S


def smooth_simulated(time_s: ArrayLike, rate: ArrayLike, sigma_s: float = 2.0) -> Stf:
    """Pad with zeros, smooth with a Gaussian of `sigma_s` and resample to 0.0703125 s.

    Smoothing spreads moment to before the rupture's start. Were that left at t < 0 it would fall
    outside the support, and a short run would lose up to half of its moment and its only peak.
    So time 0 of the result is the start of the padding: subtract `smoothing_delay_s(sigma_s)`
    from its times, or from a subevent's, to get back to the simulation's clock. Moment is conserved.
    """
    delay_s = smoothing_delay_s(sigma_s)
    raw = Stf(*checked_samples(time_s, rate))
    time = raw.time_s + delay_s
    # Share each sample's moment between the two nearest nodes, which conserves its centroid too.
    # Nodes are added to the input so that coarse sampling does not become a row of spikes.
    first = min(math.floor(raw.time_s[0] / STEP_S), 0)
    nodes = np.arange(first, math.ceil((time[-1] + delay_s) / STEP_S) + 1) * STEP_S
    dense = np.union1d(time, nodes[(nodes > time[0]) & (nodes < time[-1])])
    edges = np.concatenate([dense[:1], (dense[1:] + dense[:-1]) / 2, dense[-1:]])
    moment = np.interp(dense, time, raw.moment_rate_nm_s) * np.diff(edges)
    below, share = np.divmod(dense / STEP_S - first, 1)
    index = below.astype(np.int64)
    binned = np.bincount(index, moment * (1 - share), len(nodes))
    binned += np.bincount(index + 1, moment * share, len(nodes))
    reach = math.ceil(_TAIL_SIGMAS * sigma_s / STEP_S)
    window = np.exp(-0.5 * (np.arange(-reach, reach + 1) * STEP_S / sigma_s) ** 2)
    smooth = np.convolve(binned, window / (window.sum() * STEP_S))
    return Stf(nodes, as_floats(smooth[reach:-reach]))
