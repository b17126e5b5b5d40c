"""Spontaneous antiplane rupture on a periodic fault, by the spectral boundary integral method."""

import warnings
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..checks import MAX_STEPS, as_floats, check_number, check_stresses, count_steps, resolution_message
from ..errors import CoarseGridWarning, SolverError
from ..friction import Friction
from ..results import Rupture
from ..sampling import Recorder, Sampling

if TYPE_CHECKING:
    from .stepping import Fault

REST_STEPS = 50
_NODE_STEPS_A_CALL = 2**24  # compiled code cannot be interrupted, so it returns about ten times a second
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
    forced_steps = None if forced_time_s is None else _check_forced_times(forced_time_s, nodes) / dt_s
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
    summed_rate, fault = _march(scaled, bool(friction.healing), courant, max_steps, forced_steps, recorder)

    slip_m = unit_m * fault.slip[:nodes].astype(np.float64)
    change_mpa = unit_pa / 1e6 * (fault.stress[:nodes].astype(np.float64) - fault.rate[:nodes])
    if not np.isfinite(slip_m.sum() + change_mpa.sum()):
        raise SolverError("The solution overflowed. Check the units of prestress_pa, domain_km and dc_m.")
    steps_intact = fault.steps_intact[:nodes].astype(np.float64)
    is_broken = steps_intact < len(summed_rate)
    last_moving = len(summed_rate) - 1 - int(np.argmax(summed_rate[::-1] > 0))
    time_s = np.arange(len(summed_rate), dtype=np.float64)
    raised = {
        "no_nucleation": not np.any(is_broken & ((slip_m >= dc_m) | (fault.drop[:nodes] == 0))),
        "left_fault": np.any(is_broken & (np.abs(x_km) > half_fault_km)),
        "still_moving": summed_rate[-REST_STEPS:].any(),
    }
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
        duration_s=float(dt_s * last_moving) if summed_rate.any() else 0.0,
        stress_drop_mpa=float(-(change_mpa * slip_m).sum() / slip_m.sum()) if slip_m.any() else np.nan,
        is_contained=not raised["left_fault"],
        flags=tuple(flag for flag, is_raised in raised.items() if is_raised),
        slip_rate=recorder.result(dt_s, unit_m_s) if recorder else None,
    )


def _check_forced_times(forced_time_s: ArrayLike, nodes: int) -> Floats:
    times = as_floats("forced_time_s", forced_time_s)
    if times.shape != (nodes,) or not np.all(times >= 0):
        raise SolverError(f"forced_time_s must hold {nodes:,} times, each 0 or more (infinity for never).")
    return times


def _march(
    scaled: tuple[Floats, Floats, Floats],
    healing: bool,
    courant: float,
    max_steps: int,
    forced_steps: Floats | None,
    recorder: Recorder | None,
) -> tuple[Floats, "Fault"]:
    """The summed slip rate of each step and the final state, pausing wherever Python has work to do."""
    from .stepping import advance, initial_state, make_medium

    nodes = len(scaled[0])
    plan, medium = make_medium(nodes, float(courant))
    fault, modes = initial_state(medium, *scaled)
    pieces = []
    step = at_rest = 0
    while step < max_steps and at_rest < REST_STEPS:
        end = min(step + _NODE_STEPS_A_CALL // nodes, max_steps)
        if recorder:
            end = min(end, recorder.next_step + 1)
        is_waiting = False
        if forced_steps is not None:
            fault.drop[:nodes][forced_steps <= step] = 0
            upcoming = float(np.min(forced_steps, where=forced_steps > step, initial=max_steps))
            end = min(end, int(np.ceil(upcoming)))
            is_waiting = upcoming < max_steps
        piece = np.zeros(end - step)
        rest_limit = MAX_STEPS if is_waiting else REST_STEPS
        taken, at_rest = advance(plan, medium, fault, modes, healing, step, piece, at_rest, rest_limit)
        at_rest = 0 if is_waiting else at_rest
        pieces.append(piece[:taken])
        step += taken
        if recorder and step == recorder.next_step + 1:
            recorder.record(fault.rate)
    return np.concatenate(pieces), fault
