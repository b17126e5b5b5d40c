"""The compiled part of `refined`: how many pulses an STF needs."""

import math

import numpy as np
from numba import njit

from ..stf import Floats, Ints
from ..support import SUPPORT_LEVEL
from .forward_pass import GAUSSIAN_REACH
from .gaussian_fit import CENTRE, HEIGHT, SIGMA, fit

# These three and the fit's limit on its steps bound the cost of any STF.
MAX_PULSES = 96
_MAX_ADDED = 16
_MAX_SAMPLES = 1024  # a longer STF is fitted to the means of runs of samples

_ROUGH, _FINE = 1e-2, 1e-4  # tolerances of the fits on the way, and of the last


@njit(cache=True, nogil=True, error_model="numpy")
def _without(pulses: Floats, count: int, gone: int, bounds: Floats, others: Floats) -> None:
    """Put all pulses but `gone` in `others`, merging it into the nearest if that is within 2(σ1 + σ2).

    The merged pulse has the pair's area, mean and variance.
    """
    height, centre, sigma = pulses[gone, HEIGHT], pulses[gone, CENTRE], pulses[gone, SIGMA]
    nearest, least = -1, 2.0
    for k in range(count - 1):
        for j in range(3):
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
def _choose(samples: Floats, pulses: Floats, count: int, bounds: Floats, threshold: float) -> int:
    """Fit, add and remove pulses in place, for samples whose maximum is 1. Returns their number."""
    residual = fit(samples, pulses[:count], bounds, _ROUGH)
    last_peak = -1
    for _ in range(min(_MAX_ADDED, MAX_PULSES - count)):
        peak, height = -1, threshold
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
        pulses[count, HEIGHT], pulses[count, CENTRE] = height, peak
        pulses[count, SIGMA] = min(max((right - left) / 2.355, bounds[0, SIGMA]), bounds[1, SIGMA])
        count += 1
        residual = fit(samples, pulses[:count], bounds, _ROUGH)

    others = np.empty((count, 3))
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
        _without(pulses, count, gone, bounds, others)
        new_residual = fit(samples, others[: count - 1], bounds, _ROUGH)
        change = 0.0
        for i in range(len(samples)):
            change = max(change, abs(new_residual[i]) - abs(residual[i]))
        if change < threshold / 2:
            count, residual = count - 1, new_residual
            for k in range(count):
                untried[k] -= untried[k] > gone
                for j in range(3):
                    pulses[k, j] = others[k, j]
    fit(samples, pulses[:count], bounds, _FINE)
    return count


@njit(cache=True, nogil=True, error_model="numpy")
def refine_all(
    times: Floats,
    residuals: Floats,
    offsets: Ints,
    durations_s: Floats,
    starts: Floats,
    start_offsets: Ints,
    threshold: float,
    min_sigma_s: float,
    max_width_ratio: float,
    found: Floats,
) -> int:
    """Take the refined pulses off `residuals`, resampled STFs, and return their number.

    A row of `starts` is peak rate, peak time and σ. A row of `found` gets the STF, peak time, peak rate,
    σ, moment, and 1 if σ is at a bound.
    """
    total = 0
    pulses, bounds = np.empty((MAX_PULSES, 3)), np.empty((2, 3))
    for stf in range(len(durations_s)):
        time, rate = times[offsets[stf] : offsets[stf + 1]], residuals[offsets[stf] : offsets[stf + 1]]
        maximum = 0.0
        for value in rate:
            maximum = max(maximum, value)
        first, last = 0, len(rate) - 1
        while first < last and rate[first] < SUPPORT_LEVEL * maximum:
            first += 1
        while last > first and rate[last] < SUPPORT_LEVEL * maximum:
            last -= 1
        margin = (last - first) // 8 + 16  # the quiet around the STF, which keeps pulses from spreading
        first, last = max(first - margin, 0), min(last + margin, len(rate) - 1)
        if first == last or maximum <= 0:
            continue

        # Sample i of the fit is at start_s + i step_s.
        run = (last - first) // _MAX_SAMPLES + 1
        step_s = run * (time[last] - time[first]) / (last - first)
        start_s = time[first] + step_s * (run - 1) / (2 * run)
        samples = np.empty((last - first + 1) // run)
        for i in range(len(samples)):
            summed = 0.0
            for j in range(run):
                summed += rate[first + i * run + j]
            samples[i] = summed / (run * maximum)
        bounds[0, HEIGHT], bounds[1, HEIGHT] = 0.0, math.inf
        bounds[0, CENTRE] = max(-start_s / step_s, 0.0)
        bounds[1, CENTRE] = (durations_s[stf] - start_s) / step_s
        bounds[0, SIGMA] = max(min_sigma_s / step_s, 1.0)
        bounds[1, SIGMA] = max_width_ratio * durations_s[stf] / (4 * step_s)
        if bounds[0, SIGMA] > bounds[1, SIGMA]:
            continue

        count = start_offsets[stf + 1] - start_offsets[stf]
        for k in range(count):
            row = start_offsets[stf] + k
            pulses[k, HEIGHT] = starts[row, 0] / maximum
            pulses[k, CENTRE] = (starts[row, 1] - start_s) / step_s
            pulses[k, SIGMA] = max(starts[row, 2] / step_s, bounds[0, SIGMA])
        for k in range(_choose(samples, pulses, count, bounds, threshold)):
            height, sigma_s = pulses[k, HEIGHT] * maximum, pulses[k, SIGMA] * step_s
            peak_s = max(start_s + pulses[k, CENTRE] * step_s, 0.0)
            area = 0.0
            for i in range(len(time)):
                z = (time[i] - peak_s) / sigma_s
                if abs(z) < GAUSSIAN_REACH:
                    value = height * math.exp(-0.5 * z * z)
                    rate[i] -= value
                    area += value * (time[min(i + 1, len(time) - 1)] - time[max(i - 1, 0)]) / 2
            if area > 0:
                found[total, 0], found[total, 1], found[total, 2] = stf, peak_s, height
                found[total, 3], found[total, 4] = sigma_s, area
                found[total, 5] = not bounds[0, SIGMA] < pulses[k, SIGMA] < bounds[1, SIGMA]
                total += 1
    return total
