"""What a run gives."""

from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Singles


@dataclass(frozen=True, eq=False)
class SlipRate:
    """Slip rate in time and space, as `slip_rate_m_s[time, node]`."""

    time_s: Floats
    x_km: Floats
    slip_rate_m_s: Singles


@dataclass(frozen=True, eq=False)
class Rupture:
    """One run. A two-dimensional rupture's moment is per metre of fault width."""

    time_s: Floats  # every step, from 0
    moment_rate_nm_per_m_s: Floats  # μ ∫ v dx
    x_km: Floats
    prestress_mpa: Floats
    slip_m: Floats
    stress_change_mpa: Floats  # at the last step; negative where the stress dropped
    rupture_time_s: Floats  # the first step with slip; NaN where there is none
    moment_nm_per_m: float  # μ ∫ u dx
    rupture_length_km: float  # of all that broke, without gaps
    duration_s: float  # time of the last step with motion
    stress_drop_mpa: float  # weighted by slip; NaN without slip
    is_contained: bool  # nothing slipped beyond the fault
    flags: tuple[str, ...]  # of "no_nucleation", "left_fault" and "still_moving"
    slip_rate: SlipRate | None


@dataclass(frozen=True, eq=False)
class PlaneSlipRate:
    """Slip rate on a plane, as `components_m_s[time, component, row, column]`: along strike and down dip."""

    time_s: Floats
    x_km: Floats
    y_km: Floats
    components_m_s: Singles

    @property
    def slip_rate_m_s(self) -> Singles:
        """The speed of slip, as [time, row, column]."""
        return np.hypot(self.components_m_s[:, 0], self.components_m_s[:, 1])


@dataclass(frozen=True, eq=False)
class PlaneRupture:
    """One run in three dimensions. A map is [row, column], and has its components first where it has two.

    The components are along strike and down dip. The STF, the moment and the maps of stress with one
    component are taken in the direction of the mean slip.
    """

    time_s: Floats  # every step, from 0
    moment_rate_nm_s: Floats  # μ ∫ v dA
    x_km: Floats  # of each column's centre, along strike
    y_km: Floats  # of each row's centre, down dip
    prestress_mpa: Floats
    slip_m: Floats  # the length of the final slip
    slip_components_m: Floats
    stress_change_mpa: Floats  # once the waves have gone; negative where the stress dropped
    stress_change_components_mpa: Floats
    rupture_time_s: Floats  # the first step with slip; NaN where there is none
    moment_nm: float  # μ ∫ u dA
    rupture_area_km2: float  # of all that slipped
    duration_s: float  # the last time with 0.1% of the peak rate
    stress_drop_mpa: float  # weighted by slip; NaN without slip
    radiated_energy_j: float  # the strain energy released, less the work against friction
    fracture_energy_j: float  # the work against the strength above the dynamic
    is_contained: bool  # nothing slipped at the edge of the periodic plane
    flags: tuple[str, ...]  # of "no_nucleation", "left_fault" and "still_moving"
    slip_rate: PlaneSlipRate | None

    @property
    def mw(self) -> float:
        """The moment magnitude, (2/3) (log10 M0 - 9.1); NaN without slip."""
        return float(2 / 3 * (np.log10(self.moment_nm) - 9.1)) if self.moment_nm > 0 else np.nan

    def __repr__(self) -> str:
        flags = f", flagged {' and '.join(self.flags)}" if self.flags else ""
        return (
            f"PlaneRupture(Mw {self.mw:.2f}, {self.duration_s:.3g} s, {self.rupture_area_km2:.4g} km², "
            f"stress drop {self.stress_drop_mpa:.3g} MPa{flags})"
        )
