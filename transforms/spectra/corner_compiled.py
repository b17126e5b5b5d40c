"""The compiled fit behind `corner`, and the spectra of summed Brune pulses."""

import math

from numba import njit

from ..newton import MAX_STEPS, TOLERANCE, newton_step
from ..stf import Floats, Ints

_LN10 = math.log(10)
BEYOND_BAND = 100.0  # a corner is looked for up to this factor outside the band


@njit(cache=True, nogil=True, error_model="numpy")
def fit_rows(
    log_power: Floats, step_hz: Floats, low_hz: float, high_hz: Floats, huber_scale: float, fits: Floats
) -> None:
    """Fit 1 / (1 + f²/fc²) to each row of ln(power / power at 0 Hz). `fits` gets fc and the RMS misfit.

    A row of `fits` is left alone if its band holds fewer than three frequencies.
    """
    limit = huber_scale * _LN10  # residuals are natural logarithms here
    for s in range(len(step_hz)):
        row, step = log_power[s], step_hz[s]
        first = max(math.ceil(low_hz / step - 1e-9), 1)
        stop = min(math.floor(high_hz[s] / step + 1e-9) + 1, len(row))
        if stop - first < 3:
            continue
        # Start where the band's upper part would put the corner, from a few of its points.
        n = total = 0.0
        for k in range((first + stop) // 2, stop, 1 + (stop - first) // 32):
            total += math.log(k * step) + row[k] / 4
            n += 1
        low, high = math.log(low_hz / BEYOND_BAND), math.log(high_hz[s] * BEYOND_BAND)
        x = min(max(total / n, low), high)
        squares = 0.0
        for _ in range(MAX_STEPS):
            scale = step * math.exp(-x)
            slope = curvature = squares = 0.0
            for k in range(first, stop):
                q = (k * scale) ** 2
                residual = row[k] / 2 + math.log(1 + q)
                share = q / (1 + q)  # the residual's derivative in ln fc is −2 share
                pull = min(max(residual, -limit), limit)
                slope -= 2 * pull * share
                curvature += 4 * share * (share * (pull == residual) + pull * (1 - share))
                squares += residual * residual
            previous = x
            x, low, high = newton_step(x, slope, curvature, low, high)
            if abs(x - previous) < TOLERANCE:
                break
        fits[s, 0], fits[s, 1] = math.exp(x), math.sqrt(squares / (stop - first)) / _LN10


@njit(cache=True, nogil=True, error_model="numpy")
def add_brune_spectra(
    rows: Ints,
    onset_s: Floats,
    corner_hz: Floats,
    moment: Floats,
    step_hz: float,
    real: Floats,
    imaginary: Floats,
) -> None:
    """Add each pulse's transform, M exp(−2πi f t0) / (1 + i f/fc)², to its row."""
    for p in range(len(rows)):
        angle = -2 * math.pi * step_hz * onset_s[p]
        turn, delayed = complex(math.cos(angle), math.sin(angle)), complex(moment[p], 0.0)
        for k in range(real.shape[1]):
            x = k * step_hz / corner_hz[p]
            value, scale = delayed * complex(1 - x * x, -2 * x), 1 / (1 + x * x) ** 2
            real[rows[p], k] += value.real * scale
            imaginary[rows[p], k] += value.imag * scale
            delayed *= turn
