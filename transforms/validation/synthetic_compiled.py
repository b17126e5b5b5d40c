"""The compiled part of `synthetic`: pulses to samples."""

import math

import numpy as np
from numba import njit

from ..stf import Floats, Ints

_GAUSSIAN, _TRIANGLE = 0, 1  # positions in `synthetic.PULSE_REACH`
_AREA = math.sqrt(2 * math.pi)


@njit(cache=True, nogil=True)
def _pulse(shape: int, z: float) -> float:
    """A pulse of height 1 and area √(2π), at z = (t - peak time) / σ."""
    if shape == _GAUSSIAN:
        return math.exp(-0.5 * z * z) if abs(z) < 8 else 0.0
    if shape == _TRIANGLE:
        return max(1 - abs(z) / _AREA, 0.0)
    since_onset = 1 + z * math.e / _AREA
    return since_onset * math.exp(1 - since_onset) if since_onset > 0 else 0.0


@njit(cache=True, nogil=True)
def render(
    time_s: Floats,
    offsets: Ints,
    pulse_offsets: Ints,
    pulses: Floats,
    shape: int,
    wave_height: float,
    wave_rad_s: Floats,
    wave_phase: Floats,
    blur: Floats,
) -> tuple[Floats, Floats]:
    """Moment rate per sample and overlap per pulse. A row of `pulses` is peak time, σ and peak rate.

    The rate is the blurred sum of pulses, times 1 plus a sum of cosines.
    """
    rate = np.zeros(len(time_s))
    overlap = np.zeros(len(pulses))
    reach = len(blur) // 2
    for stf in range(len(offsets) - 1):
        time = time_s[offsets[stf] : offsets[stf + 1]]
        first, n = pulse_offsets[stf], len(time)
        each = np.empty((pulse_offsets[stf + 1] - first, n))
        total = np.zeros(n)
        for k in range(len(each)):
            peak_s, sigma_s, height = pulses[first + k, 0], pulses[first + k, 1], pulses[first + k, 2]
            for i in range(n):
                each[k, i] = height * _pulse(shape, (time[i] - peak_s) / sigma_s)
                total[i] += each[k, i]
        for k in range(len(each)):
            hidden, whole = 0.0, 0.0
            for i in range(n):
                hidden += min(each[k, i], total[i] - each[k, i])
                whole += each[k, i]
            overlap[first + k] = hidden / whole if whole > 0 else 1.0

        gain = np.ones(n)
        for wave in range(wave_rad_s.shape[1]):
            # cos(x + h) = 2 cos h cos x - cos(x - h)
            angle = wave_rad_s[stf, wave] * time[0] + wave_phase[stf, wave]
            turn = wave_rad_s[stf, wave] * (time[1] - time[0])
            last, now, twice_cos = math.cos(angle - turn), math.cos(angle), 2 * math.cos(turn)
            for i in range(n):
                gain[i] += wave_height * now
                last, now = now, twice_cos * now - last
        for i in range(n):
            blurred = 0.0
            for j in range(max(i - reach, 0), min(i + reach + 1, n)):
                blurred += blur[j - i + reach] * total[j]
            rate[offsets[stf] + i] = blurred * max(gain[i], 0.0)
    return rate, overlap
