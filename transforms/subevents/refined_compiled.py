"""The compiled part of `refined`: from resampled STFs to the joint fit, and back."""

import math

import numpy as np
from numba import njit

from ..stf import Floats, Ints
from ..support import SUPPORT_LEVEL
from .forward_pass import GAUSSIAN_REACH
from .gaussian_count import FINE, MAX_PULSES, NEED, choose
from .gaussian_fit import CENTRE, HEIGHT, SIGMA, fit

_MAX_SAMPLES = 1024  # a longer STF is fitted to the means of runs of samples


@njit(cache=True, nogil=True, error_model="numpy")
def subtract_gaussian(time: Floats, rate: Floats, peak_s: float, height: float, sigma_s: float) -> float:
    """Take a Gaussian off the rate, and return its trapezoid integral over the record."""
    area = 0.0
    for i in range(len(time)):
        if abs(time[i] - peak_s) < GAUSSIAN_REACH * sigma_s:
            z = (time[i] - peak_s) / sigma_s
            value = height * math.exp(-0.5 * z * z)
            rate[i] -= value
            area += value * (time[min(i + 1, len(time) - 1)] - time[max(i - 1, 0)]) / 2
    return area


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
    pulses, bounds = np.empty((MAX_PULSES, 4)), np.empty((2, 3))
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
            pulses[k, NEED] = 0.0
        count = choose(samples, pulses, count, bounds, threshold, threshold, 0.0)
        fit(samples, pulses[:count], bounds, FINE)
        for k in range(count):
            height, sigma_s = pulses[k, HEIGHT] * maximum, pulses[k, SIGMA] * step_s
            peak_s = max(start_s + pulses[k, CENTRE] * step_s, 0.0)
            area = subtract_gaussian(time, rate, peak_s, height, sigma_s)
            if area > 0:
                found[total, 0], found[total, 1], found[total, 2] = stf, peak_s, height
                found[total, 3], found[total, 4] = sigma_s, area
                found[total, 5] = not bounds[0, SIGMA] < pulses[k, SIGMA] < bounds[1, SIGMA]
                total += 1
    return total
