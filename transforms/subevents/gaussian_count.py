"""How many Gaussians a curve needs: add them while much is left unexplained, then remove the idle ones.

Times are in samples, and the curve's maximum is 1. A row of `pulses` is height, centre, σ and need.
"""

import math

import numpy as np
from numba import njit

from ..arrays import Floats
from .gaussian_fit import CENTRE, HEIGHT, SIGMA, fit

# A pulse's need is the harm of removing it over the harm allowed, or 0 until that has been tried.
NEED = 3
_FIRM_NEED = 2.0  # a pulse that starts with more is not tried again

# These two and the fit's limit on its steps bound the cost of any curve.
MAX_PULSES = 96
_MAX_ADDED = 16

_ROUGH = 1e-2  # tolerance of the fits on the way
FINE = 1e-4  # and of the last one


@njit(cache=True, nogil=True, error_model="numpy")
def _without(pulses: Floats, count: int, gone: int, bounds: Floats, others: Floats) -> None:
    """Put all pulses but `gone` in `others`, merging it into the nearest if that is within 2(σ1 + σ2).

    The merged pulse has the pair's area, mean and variance.
    """
    height, centre, sigma = pulses[gone, HEIGHT], pulses[gone, CENTRE], pulses[gone, SIGMA]
    nearest, least = -1, 2.0
    for k in range(count - 1):
        for j in range(4):
            others[k, j] = pulses[k + (k >= gone), j]
        distance = abs(others[k, CENTRE] - centre) / (others[k, SIGMA] + sigma)
        if distance < least:
            nearest, least = k, distance
    if nearest >= 0 and height > 0:
        other = others[nearest]
        area = height * sigma + other[HEIGHT] * other[SIGMA]
        share, shift = height * sigma / area, centre - other[CENTRE]
        variance = share * sigma * sigma + (1 - share) * (other[SIGMA] ** 2 + share * shift * shift)
        other[SIGMA] = min(math.sqrt(variance), bounds[1, SIGMA])
        other[CENTRE] += share * shift
        other[HEIGHT] = area / other[SIGMA]


@njit(cache=True, nogil=True, error_model="numpy")
def choose(
    samples: Floats,
    pulses: Floats,
    count: int,
    bounds: Floats,
    threshold: float,
    level: float,
    min_gain: float,
) -> int:
    """Fit roughly, add and remove pulses in place, starting from the first `count`. Returns their number.

    A pulse is added where the residual exceeds `level`. It is removed if the absolute residual then nowhere
    grows by half the threshold, or if the sum of squares grows by less than `min_gain`.
    """
    residual = fit(samples, pulses[:count], bounds, _ROUGH)
    last_peak = -1
    for _ in range(min(_MAX_ADDED, MAX_PULSES - count)):
        peak, height = -1, level
        for i in range(len(samples)):
            if residual[i] > height and bounds[0, CENTRE] <= i <= bounds[1, CENTRE]:
                peak, height = i, residual[i]
        if peak in (-1, last_peak):  # nothing is left, or nothing that an allowed pulse can fit
            break
        left = right = last_peak = peak
        while left > 0 and residual[left] > height / 2:
            left -= 1
        while right < len(samples) - 1 and residual[right] > height / 2:
            right += 1
        pulses[count, HEIGHT], pulses[count, CENTRE], pulses[count, NEED] = height, peak, 0.0
        pulses[count, SIGMA] = min(max((right - left) / 2.355, bounds[0, SIGMA]), bounds[1, SIGMA])
        count += 1
        residual = fit(samples, pulses[:count], bounds, _ROUGH)

    others = np.empty((count, 4))
    untried = np.empty(count, np.int64)
    for k in range(count):
        untried[k] = k
    for n_untried in range(count, 0, -1):
        smallest, least = 0, math.inf
        for j in range(n_untried):
            area = pulses[untried[j], HEIGHT] * pulses[untried[j], SIGMA]
            if area < least:
                smallest, least = j, area
        gone = untried[smallest]
        untried[smallest] = untried[n_untried - 1]
        if pulses[gone, NEED] > _FIRM_NEED:
            continue
        _without(pulses, count, gone, bounds, others)
        new_residual = fit(samples, others[: count - 1], bounds, _ROUGH)
        change = gain = 0.0
        for i in range(len(samples)):
            change = max(change, abs(new_residual[i]) - abs(residual[i]))
            gain += new_residual[i] ** 2 - residual[i] ** 2
        pulses[gone, NEED] = min(2 * change / threshold, gain / min_gain if min_gain else math.inf)
        if pulses[gone, NEED] < 1:
            count, residual = count - 1, new_residual
            for k in range(count):
                untried[k] -= untried[k] > gone
                for j in range(4):
                    pulses[k, j] = others[k, j]
    return count
