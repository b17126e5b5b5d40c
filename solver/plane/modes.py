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
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import WIDTH, Floats, Ints, Singles, aligned
from ..elastodynamics import PLANE_KERNELS

# What `Modes.table` holds for each eight modes: cos and sin of the wavevector, h and 1/h, and then for each
# part its c and the real and imaginary parts of its dⱼ.
TABLE_ROWS = 4 + sum(1 + 2 * len(kernel.exponents) for kernel in PLANE_KERNELS)


class Modes(NamedTuple):
    """Read-only tables. The modes go in groups of eight wavenumbers along strike, with all those down dip."""

    places: Ints  # for each group, where a strip holds its eight wavenumbers, and then their negatives
    table: Singles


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
    gain = 2 * rows * columns
    h = np.where(size > 0, courant * size, 1)
    scale = (size > 0) / gain  # uniform slip causes no stress
    table = aligned([], TABLE_ROWS * h.size)
    slots = iter(np.moveaxis(table.reshape(-1, rows, TABLE_ROWS, WIDTH), 2, 0))
    for values in (cos, sin, scale * h, scale / h):
        next(slots)[:] = values
    for kernel in PLANE_KERNELS:
        latest, weight = next(slots), np.full(h.shape, -kernel.stiffness / 2)
        for amplitude, exponent in zip(kernel.amplitudes, kernel.exponents, strict=True):
            decay = np.expm1(-exponent * h)
            next(slots)[:], next(slots)[:] = decay.real, decay.imag
            weight += (amplitude * (exponent * h + decay) / (exponent * h) ** 2).real
        latest[:] = scale * h * weight
    return Modes(np.concatenate([along, -along % columns], axis=1).ravel(), table)


def static_stress_pa(slip_m: Floats, dx_m: float, modulus_pa: float) -> Floats:
    """The stress change that slip leaves once its waves are gone. Both are [component, row, column]."""
    _, rows, columns = slip_m.shape
    size, cos, sin = _wavevectors(rows, columns, np.arange(columns // 2 + 1), np.arange(rows)[:, None])
    x, y = np.fft.rfft2(slip_m) * (-modulus_pa / 2 * size / dx_m)
    along = PLANE_KERNELS[0].stiffness * (cos * x + sin * y)
    across = PLANE_KERNELS[1].stiffness * (cos * y - sin * x)
    return np.fft.irfft2([cos * along - sin * across, sin * along + cos * across], (rows, columns))
