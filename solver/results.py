"""What a run gives."""

from dataclasses import dataclass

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
