"""The energy that a point source radiates, and the measures of an STF that go with it."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, integrate
from ..errors import require_number
from ..shapes.outline import (
    active_times_s,
    noise_variance,
    peak_rate_nm_s,
    relative_rate,
    sampling_step_s,
    steps_s,
)
from ..stf import StfBatch
from ..support import support_moment_nm
from .stress_drop import Values

STEP_DOMINATES = 0.2  # of the integral; a boxcar whose edges take two intervals each has 0.25
NOISE_DOMINATES = 0.5


@dataclass(frozen=True, eq=False)
class EnergyColumns:
    """One entry per STF. None of them depends on its moment, or on the rock."""

    energy_integral_per_s3: Floats  # ∫ (dṀ/dt)² dt / M0²; NaN for a record that never changes
    max_hz: Floats  # the Nyquist frequency of the sampling
    reef: Floats
    reef_duration_s: Floats
    step_share: Floats  # of the integral, in the one interval between samples that holds the most
    noise_share: Floats  # of the integral, estimated
    is_step_dominated: Bools
    is_noise_dominated: Bools


def radiated_energy_j(
    integral: Values, *, density_kg_m3: float, p_velocity_m_s: float, shear_velocity_m_s: float
) -> Values:
    """E = [1/(15πρα⁵) + 1/(10πρβ⁵)] ∫ (dṀ/dt)² dt, for a point source in a full space.

    `integral` is in N² m²/s³: `energy_integral_per_s3` times the squared moment. E goes as β⁻⁵, so
    compare only energies that share an Earth model, and a band.

    >>> triangle = 16 * 1e19**2 / 10**3  # 1e19 N m in 10 s
    >>> crust = {"density_kg_m3": 2900, "p_velocity_m_s": 6800, "shear_velocity_m_s": 3900}
    >>> f"{radiated_energy_j(triangle, **crust):.3g}"
    '2.03e+13'
    """
    require_number("density_kg_m3", density_kg_m3, 0)
    require_number("p_velocity_m_s", p_velocity_m_s, 0)
    require_number("shear_velocity_m_s", shear_velocity_m_s, 0)
    waves = 1 / (15 * float(p_velocity_m_s) ** 5) + 1 / (10 * float(shear_velocity_m_s) ** 5)
    return waves / (np.pi * density_kg_m3) * integral


def measure_energies(stfs: StfBatch) -> EnergyColumns:
    """The integral ∫ (dṀ/dt)² dt of every STF, its REEF, and how much of it is a step or noise.

    The rate is taken as linear between samples, and nothing is added beyond the record's ends. The
    radiated energy enhancement factor (REEF; Ye, Kanamori & Lay 2018) is the integral over that of a
    parabola of the same moment and duration, 12 M0²/T³. T runs from the first to the last time at 0.1%
    of the peak.

    >>> from stfdb.transforms import Stf
    >>> time_s = np.linspace(0, 10, 101)
    >>> triangle = Stf(time_s, 5 - np.abs(time_s - 5))
    >>> measure_energies(StfBatch.of([triangle])).reef.round(2).tolist()
    [1.33]
    """
    starts, peak, step_s = stfs.offsets[:-1], peak_rate_nm_s(stfs), steps_s(stfs)
    rate = relative_rate(stfs)
    parts = np.diff(rate, append=0) ** 2 / step_s
    parts[stfs.offsets[1:] - 1] = 0
    integral = np.add.reduceat(parts, starts)
    integral[integral == 0] = np.nan

    # White noise of variance s² adds 2 s²/dt to each interval. Smoother noise shows where the rate is
    # negative, which it is for half of the time that the fault is at rest.
    white = np.add.reduceat(2 * noise_variance(stfs) / step_s, starts)
    negative = np.add.reduceat(2 * parts * (rate + np.roll(rate, -1) < 0), starts)
    noise_share = np.minimum(np.maximum(white, negative) / integral, 1)
    step_share = np.maximum.reduceat(parts, starts) / integral

    onset_s, end_s = active_times_s(stfs)
    net_moment = integrate(stfs.time_s, rate, stfs.offsets)
    net_moment[net_moment <= 0] = np.nan
    moment = support_moment_nm(stfs.time_s, stfs.moment_rate_nm_s, stfs.offsets) / peak
    return EnergyColumns(
        energy_integral_per_s3=integral / moment**2,
        max_hz=0.5 / sampling_step_s(stfs),
        reef=integral * (end_s - onset_s) ** 3 / (12 * net_moment**2),
        reef_duration_s=end_s - onset_s,
        step_share=step_share,
        noise_share=noise_share,
        is_step_dominated=step_share >= STEP_DOMINATES,
        # A step is as far from its neighbours as noise is, and is then the better explanation.
        is_noise_dominated=(noise_share >= NOISE_DOMINATES) & (step_share < STEP_DOMINATES),
    )
