"""Pulses from their formulas, for the tests."""

import numpy as np

STEP_S = 0.0703125


def clock(end_s, step_s=STEP_S):
    return np.arange(round(end_s / step_s) + 1) * step_s


def gaussian(time, peak_s, sigma_s, moment):
    return moment / (sigma_s * np.sqrt(2 * np.pi)) * np.exp(-0.5 * ((time - peak_s) / sigma_s) ** 2)


def triangle(time, peak_s, half_width_s, moment):
    return moment / half_width_s * np.maximum(1 - np.abs(time - peak_s) / half_width_s, 0)


def brune(time, onset_s, corner_hz, moment):
    s = np.maximum(time - onset_s, 0)
    return moment * (2 * np.pi * corner_hz) ** 2 * s * np.exp(-2 * np.pi * corner_hz * s)


def rough(seed, step_s=STEP_S, end_s=30.0):
    """Time and rate of a few overlapping Gaussians. A step of None gives uneven sampling."""
    rng = np.random.default_rng(seed)
    pulses = rng.uniform([2, 0.3, 1e18], [end_s - 6, 1.5, 3e18], (6, 3))
    if step_s is None:  # SCARDEC's step at first, then fine and coarse ones mixed
        steps = np.concatenate([np.full(60, STEP_S), rng.choice([0.005, 0.02, STEP_S, 0.2], 400)])
        time = np.cumsum(steps)
    else:
        time = clock(end_s, step_s)
    return time, sum(gaussian(time, *pulse) for pulse in pulses)


def column(result, name):
    return [getattr(subevent, name) for subevent in result.subevents]


TIME = clock(20)
DEGENERATE = {
    "three samples": ([0, STEP_S, 2 * STEP_S], [0, 1e17, 0]),
    "shorter than a step": ([0, 0.001, 0.002], [0, 1e17, 0]),
    "spike": (TIME, 1e18 * (np.arange(len(TIME)) == 50)),
    "boxcar": (TIME, 1e18 * (np.abs(np.arange(len(TIME)) - 100.5) < 32)),
    "constant": (TIME, np.full(len(TIME), 1e18)),
    "clipped": (TIME, np.minimum(gaussian(TIME, 9, 2, 1e18), 1e17)),
    "cut off while rising": (TIME, 1e17 * TIME),
    "two equal pulses": (TIME, triangle(TIME, 4.5, 2.25, 1e18) + triangle(TIME, 13.5, 2.25, 1e18)),
    "negative lobe": (TIME, gaussian(TIME, 5, 1, 1e18) - gaussian(TIME, 12, 1, 5e17)),
    "three samples in an hour": ([0, 1800, 3600], [0, 1e17, 0]),
}
