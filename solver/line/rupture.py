"""Spontaneous antiplane rupture on a periodic fault, by the spectral boundary integral method."""

import warnings
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..checks import check_forced_times, check_number, check_stresses, count_steps, resolution_message
from ..errors import CoarseGridWarning, SolverError
from ..friction import Friction
from ..marching import flags_of, last_motion, march
from ..results import Rupture, SlipRate
from ..sampling import Recorder, Sampling

_PUBLISHED_FRICTION = Friction()


def node_positions_km(nodes: int, domain_km: float) -> Floats:
    """Node i, from 0, lies at (i + 1 - n/2) dx."""
    return (np.arange(1.0, nodes + 1) - nodes / 2) * (domain_km / nodes)


def solve(
    prestress_pa: ArrayLike,
    domain_km: float,
    friction: Friction = _PUBLISHED_FRICTION,
    *,
    shear_velocity_m_s: float = 3464.0,
    density_kg_m3: float = 2670.0,
    courant: float = 0.5,
    max_crossings: float = 1.4,
    fault_fraction: float = 0.5,
    forced_time_s: ArrayLike | None = None,
    keep_slip_rate: bool | Sampling = False,
) -> Rupture:
    """Run one rupture until it has rested for 50 steps, or for `max_crossings` crossings of the domain.

    `prestress_pa` is the initial shear stress of each node, and must exceed the strength somewhere for
    anything to happen. Any number of nodes will do; a power of two is several times faster. The time step is
    `courant` dx/β. The fault is the central `fault_fraction` of the domain: slip beyond it is computed
    alike, but flagged. `forced_time_s` gives each node a time at which its strength falls to the dynamic
    level whatever its slip (infinity for never), which prescribes a rupture front.

    >>> x_km = np.linspace(-25, 25, 512)
    >>> run = solve(np.where(abs(x_km) < 1.3, 81.4e6, 72e6 - 1e5 * x_km**2), domain_km=50, fault_fraction=1)
    >>> run.flags, run.rupture_length_km > 20
    ((), True)
    """
    prestress = check_stresses(prestress_pa)
    nodes = len(prestress)
    dynamic_pa, drop_pa, dc_m = friction.per_node(nodes)
    dx_m = 1e3 * check_number("domain_km", domain_km) / nodes
    velocity_m_s = check_number("shear_velocity_m_s", shear_velocity_m_s)
    modulus_pa = check_number("density_kg_m3", density_kg_m3) * velocity_m_s**2
    max_steps = count_steps(nodes, courant, max_crossings)
    half_fault_km = check_number("fault_fraction", fault_fraction, high=1) * domain_km / 2
    dt_s = courant * dx_m / velocity_m_s
    forced_steps = None if forced_time_s is None else check_forced_times(forced_time_s, (nodes,)) / dt_s
    x_km = node_positions_km(nodes, domain_km)
    sampling = keep_slip_rate if isinstance(keep_slip_rate, Sampling) else Sampling()
    recorder = Recorder(sampling, x_km) if keep_slip_rate else None
    if message := resolution_message(nodes, domain_km, modulus_pa, float(np.max(drop_pa / dc_m))):
        warnings.warn(message, CoarseGridWarning, stacklevel=2)

    unit_pa = float(max(drop_pa.max(), (prestress - dynamic_pa).max()))
    unit_m_s = unit_pa * 2 * velocity_m_s / modulus_pa
    unit_m = unit_m_s * dt_s
    weakening = np.minimum(drop_pa / unit_pa * unit_m / dc_m, 1e30)  # to fit single precision
    scaled = (prestress - dynamic_pa) / unit_pa, drop_pa / unit_pa, weakening
    from .stepping import advance, initial_state, make_medium

    plan, medium = make_medium(nodes, float(courant))
    fault, modes = initial_state(medium, *scaled)
    step = partial(advance, plan, medium, fault, modes, bool(friction.healing))
    summed_rate = march(step, (), max_steps, fault.drop[:nodes], forced_steps, recorder, lambda: fault.rate)

    slip_m = unit_m * fault.slip[:nodes].astype(np.float64)
    change_mpa = unit_pa / 1e6 * (fault.stress[:nodes].astype(np.float64) - fault.rate[:nodes])
    if not np.isfinite(slip_m.sum() + change_mpa.sum()):
        raise SolverError("The solution overflowed. Check the units of prestress_pa, domain_km and dc_m.")
    steps_intact = fault.steps_intact[:nodes].astype(np.float64)
    is_broken = steps_intact < len(summed_rate)
    time_s = np.arange(len(summed_rate), dtype=np.float64)
    has_nucleated = bool(np.any(is_broken & ((slip_m >= dc_m) | (fault.drop[:nodes] == 0))))
    is_contained = not np.any(is_broken & (np.abs(x_km) > half_fault_km))
    return Rupture(
        time_s=np.multiply(time_s, dt_s, out=time_s),
        moment_rate_nm_per_m_s=np.multiply(summed_rate, modulus_pa * dx_m * unit_m_s, out=summed_rate),
        x_km=x_km,
        prestress_mpa=prestress / 1e6,
        slip_m=slip_m,
        stress_change_mpa=change_mpa,
        rupture_time_s=np.where(is_broken, dt_s * steps_intact, np.nan),
        moment_nm_per_m=float(modulus_pa * dx_m * slip_m.sum()),
        rupture_length_km=float(is_broken.sum() * dx_m / 1e3),
        duration_s=float(dt_s * last_motion(summed_rate)),
        stress_drop_mpa=float(-(change_mpa * slip_m).sum() / slip_m.sum()) if slip_m.any() else np.nan,
        is_contained=is_contained,
        flags=flags_of(has_nucleated=has_nucleated, is_contained=is_contained, speeds=summed_rate),
        slip_rate=SlipRate(recorder.time_s(dt_s), recorder.x_km, recorder.field(unit_m_s))
        if recorder
        else None,
    )
