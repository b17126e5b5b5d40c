"""The Fourier modes of a periodic plane: their static stress, and the tables of the time loop.

A mode's slip has a part along its wavevector (mode II) and a part across it (mode III), and each part has
its own kernel K. With h = |k|β dt, and in the units of `stepping`, a part's stress at the next step is

    f = -h S u + c v' + Re Σⱼ (aⱼ/bⱼ²) yⱼ / h,      yⱼ <- yⱼ + dⱼ (yⱼ + dⱼ v),      dⱼ = exp(-bⱼ h) - 1

where v is the latest slip rate and u the sum of all so far. This integrates each exponential of K exactly
against a rate that is linear between steps; the trapezoid rule would give 3% too much slip. The next rate
has the weight c = h [Re Σⱼ aⱼ (bⱼh + dⱼ) / (bⱼh)² - S/2], but is not known yet, and v' stands in for it.

Two choices keep every mode stable, also where the fault slides with no friction to damp it. v' is v and a
third of its last change, since with v alone Rayleigh waves grow. And a diagonal wave that is shorter than
two cells is taken to be two cells long, since mode II is unstable from h = 1.28 on.

On a large grid, moving the yⱼ to and from memory is most of a step's cost, so they advance two steps at a
time. The stress of an odd step is f = p + q v, where the even step before it has worked out p, the part
that the earlier rates give, and q is a constant of the mode.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import WIDTH, Floats, Ints, Singles, aligned
from ..elastodynamics import PLANE_KERNELS

# For each eight modes, `Modes.every_step` holds the cos and sin of the wavevector, and each part's q.
EVERY_STEP_ROWS = 2 + len(PLANE_KERNELS)
# `Modes.even_steps` holds h and 1/h, and then for each part its c and the real and imaginary parts of its dⱼ.
EVEN_STEP_ROWS = 2 + sum(1 + 2 * len(kernel.exponents) for kernel in PLANE_KERNELS)


class Modes(NamedTuple):
    """Read-only tables. The modes go in groups of eight wavenumbers along strike, with all those down dip."""

    places: Ints  # for each group, where a strip holds its eight wavenumbers, and then their negatives
    every_step: Singles
    even_steps: Singles


def _wavevectors(rows: int, columns: int, along: Ints, down: Ints) -> tuple[Floats, Floats, Floats]:
    """|k| dx, and the cosine and sine of k's angle from strike, for the modes at these places."""
    x, y = np.broadcast_arrays(np.fft.fftfreq(columns)[along], np.fft.fftfreq(rows)[down])
    # The shortest wave on an axis has no sign, and so no slant.
    angle = np.select([2 * along == columns, 2 * down == rows], [0, np.pi / 2], np.arctan2(y, x))
    return np.minimum(2 * np.pi * np.hypot(x, y), np.pi), np.cos(angle), np.sin(angle)


@lru_cache(maxsize=2)
def make_modes(rows: int, columns: int, courant: float) -> Modes:
    """The tables for a grid and a time step. They include the gain of the transforms."""
    along = np.arange((columns // 2 // WIDTH + 1) * WIDTH).reshape(-1, 1, WIDTH) % columns
    size, cos, sin = _wavevectors(rows, columns, along, np.arange(rows)[:, None])
    h = np.where(size > 0, courant * size, 1)
    scale = (size > 0) / (2 * rows * columns)  # uniform slip causes no stress
    every_step, even_steps = (aligned([], n * h.size) for n in (EVERY_STEP_ROWS, EVEN_STEP_ROWS))
    cosines, sines, *gains = np.moveaxis(every_step.reshape(-1, rows, EVERY_STEP_ROWS, WIDTH), 2, 0)
    slots = iter(np.moveaxis(even_steps.reshape(-1, rows, EVEN_STEP_ROWS, WIDTH), 2, 0))
    cosines[:], sines[:], next(slots)[:], next(slots)[:] = cos, sin, scale * h, scale / h
    for kernel, q in zip(PLANE_KERNELS, gains, strict=True):
        c, next_weight, latest_weight = next(slots), -kernel.stiffness / 2, -kernel.stiffness
        for amplitude, exponent in zip(kernel.amplitudes, kernel.exponents, strict=True):
            z = exponent * h
            decay, weight = np.expm1(-z), amplitude / z**2
            next(slots)[:], next(slots)[:] = decay.real, decay.imag
            next_weight += (weight * (z + decay)).real
            latest_weight += (weight * decay**2).real
        c[:], q[:] = scale * h * next_weight, scale * h * (4 / 3 * next_weight + latest_weight)
    return Modes(np.concatenate([along, -along % columns], axis=1).ravel(), every_step, even_steps)


def static_stress_pa(slip_m: Floats, dx_m: float, modulus_pa: float) -> Floats:
    """The stress change that slip leaves once its waves are gone. Both are [component, row, column]."""
    _, rows, columns = slip_m.shape
    size, cos, sin = _wavevectors(rows, columns, np.arange(columns // 2 + 1), np.arange(rows)[:, None])
    x, y = np.fft.rfft2(slip_m) * (-modulus_pa / 2 * size / dx_m)
    along = PLANE_KERNELS[0].stiffness * (cos * x + sin * y)
    across = PLANE_KERNELS[1].stiffness * (cos * y - sin * x)
    return np.fft.irfft2([cos * along - sin * across, sin * along + cos * across], (rows, columns))
