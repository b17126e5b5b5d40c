"""Spontaneous rupture of a periodic plane in a full space, by the spectral boundary integral method."""

import warnings
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats
from ..checks import (
    MAX_STEPS,
    check_forced_times,
    check_memory,
    check_number,
    check_plane_stresses,
    count_steps,
    counts,
    resolution_message,
)
from ..errors import CoarseGridWarning, SolverError
from ..friction import Friction
from ..marching import flags_of, last_motion, march
from ..results import PlaneRupture, PlaneSlipRate
from ..sampling import Recorder, Sampling
from .modes import static_stress_pa

_PUBLISHED_FRICTION = Friction()
_USUAL_SAMPLING = Sampling(max_times=256, max_nodes=256)
_USUAL_CROSSINGS = 1.4
# Waves that come round the periodic plane keep a few nodes creeping. Below this share of the peak, which also
# ends an observed STF, that counts neither toward the duration nor as `still_moving`.
_NEGLIGIBLE = 1e-3


def cell_centres_km(rows: int, columns: int, domain_km: float) -> tuple[Floats, Floats]:
    """The position of each column along strike and of each row down dip, from the middle of the plane."""
    dx_km = domain_km / columns
    return (np.arange(0.5, columns) - columns / 2) * dx_km, (np.arange(0.5, rows) - rows / 2) * dx_km


def solve_plane(
    prestress_pa: ArrayLike,
    domain_km: float,
    friction: Friction = _PUBLISHED_FRICTION,
    *,
    is_breakable: ArrayLike | None = None,
    shear_velocity_m_s: float = 3464.0,
    density_kg_m3: float = 2670.0,
    courant: float = 0.35,
    max_time_s: float | None = None,
    forced_time_s: ArrayLike | None = None,
    keep_slip_rate: bool | Sampling = False,
) -> PlaneRupture:
    """Run one rupture in three dimensions, until it has rested for 50 steps or until `max_time_s`.

    `prestress_pa[row, column]` is the initial shear stress along strike, with rows down dip and columns
    along strike. An array of (2, rows, columns) gives the component down dip too. It must exceed the
    strength somewhere for anything to happen. The cells are square, and the columns span `domain_km`.
    Sides with no prime factor above 5 run fastest. Poisson's ratio is 0.25.

    The plane is periodic, and all of it may slip unless `is_breakable[row, column]` is False. Leave a margin
    around the rupture, or it feels its own images. The time step is `courant` dx/β, and the default time
    limit is 1.4 crossings of the longer side by a shear wave. `forced_time_s[row, column]` gives each node
    a time at which its strength falls to the dynamic level whatever its slip (infinity for never).

    A circular fault of 5 km radius, overstressed in its middle:

    >>> x_km, y_km = cell_centres_km(96, 96, domain_km=19.2)
    >>> radius_km = np.hypot(x_km, y_km[:, None])
    >>> run = solve_plane(np.where(radius_km < 2.5, 81.6e6, 73e6), 19.2, is_breakable=radius_km < 5)
    >>> round(run.mw, 1), round(run.rupture_area_km2), run.flags
    (6.4, 79, ())
    """
    prestress = check_plane_stresses(prestress_pa)
    if prestress.ndim == 2:
        prestress = np.stack([prestress, np.zeros_like(prestress)])
    shape = rows, columns = prestress.shape[1], prestress.shape[2]
    dynamic_pa, drop_pa, dc_m = friction.per_node(shape)
    may_slip = _check_breakable(is_breakable, shape)
    dx_m = 1e3 * check_number("domain_km", domain_km) / columns
    velocity_m_s = check_number("shear_velocity_m_s", shear_velocity_m_s)
    modulus_pa = check_number("density_kg_m3", density_kg_m3) * velocity_m_s**2
    max_steps = count_steps(max(shape), courant, _USUAL_CROSSINGS, is_plane=True)
    dt_s = courant * dx_m / velocity_m_s
    if max_time_s is not None:
        limit_s = check_number("max_time_s", max_time_s, dt_s, (MAX_STEPS - 1) * dt_s)
        max_steps = int(limit_s / dt_s * (1 + 1e-12)) + 1
    forced_s = None if forced_time_s is None else check_forced_times(forced_time_s, shape)
    x_km, y_km = cell_centres_km(rows, columns, domain_km)
    recorder = _make_recorder(keep_slip_rate, x_km, y_km, max_steps)
    steepest_pa_m = float((drop_pa / dc_m)[may_slip].max())
    if message := resolution_message(columns, domain_km, modulus_pa, steepest_pa_m, rows):
        warnings.warn(message, CoarseGridWarning, stacklevel=2)

    from .stepping import SUMS, advance, from_strips, initial_state, to_strips

    unit_pa = float(np.maximum(drop_pa, np.hypot(*prestress) - dynamic_pa)[may_slip].max())
    unit_m_s = unit_pa * 2 * velocity_m_s / modulus_pa
    unit_m = unit_m_s * dt_s
    medium, fault, waves = initial_state(
        float(courant),
        prestress * (may_slip / unit_pa),
        np.where(may_slip, dynamic_pa / unit_pa, np.inf),
        drop_pa * (may_slip / unit_pa),
        np.minimum(drop_pa / unit_pa * unit_m / dc_m, 1e30),  # to fit single precision
    )
    forced_steps = None if forced_s is None else to_strips(np.ceil(np.minimum(forced_s / dt_s, max_steps)))
    step = partial(advance, medium, fault, waves, bool(friction.healing))
    sums = march(
        step, (SUMS,), max_steps, fault.drop, forced_steps, recorder, lambda: from_strips(fault.rate, *shape)
    )
    del step, waves  # the largest arrays, whose room the results need
    slip_m = unit_m * from_strips(fault.slip - fault.rate / np.float32(2), *shape).astype(np.float64)
    if not np.isfinite(slip_m.sum() + sums.sum()):
        raise SolverError("The solution overflowed. Check the units of prestress_pa, domain_km and dc_m.")

    steps_intact = from_strips(fault.steps_intact, *shape)[0].astype(np.float64) - 1
    is_broken = steps_intact >= 0
    length_m = np.hypot(*slip_m)
    is_weak = (length_m >= dc_m) | (from_strips(fault.drop, *shape)[0] == 0)
    is_contained = not (is_broken[[0, -1]].any() or is_broken[:, [0, -1]].any())
    direction = _unit_vector(slip_m.sum(axis=(1, 2)) if is_broken.any() else prestress.sum(axis=(1, 2)))
    summed_slip_m = float(direction @ slip_m.sum(axis=(1, 2)))
    change_pa = static_stress_pa(slip_m, dx_m, modulus_pa)
    static_work = float(np.sum(change_pa * slip_m))
    speeds = np.where(sums[:, 0] >= _NEGLIGIBLE * sums[:, 0].max(), sums[:, 0], 0)
    dynamic_work, fracture_work = unit_pa * unit_m * np.trapezoid(sums[:, 3:], axis=0)
    return PlaneRupture(
        time_s=dt_s * np.arange(len(sums), dtype=np.float64),
        moment_rate_nm_s=modulus_pa * dx_m**2 * unit_m_s * (sums[:, 1:3] * direction).sum(axis=1),
        x_km=x_km,
        y_km=y_km,
        prestress_mpa=(direction[0] * prestress[0] + direction[1] * prestress[1]) / 1e6,
        slip_m=length_m,
        slip_components_m=slip_m,
        stress_change_mpa=(direction[0] * change_pa[0] + direction[1] * change_pa[1]) / 1e6,
        stress_change_components_mpa=change_pa / 1e6,
        rupture_time_s=np.where(is_broken, dt_s * steps_intact, np.nan),
        moment_nm=modulus_pa * dx_m**2 * summed_slip_m,
        rupture_area_km2=float(is_broken.sum() * dx_m**2 / 1e6),
        duration_s=dt_s * last_motion(speeds),
        stress_drop_mpa=-static_work / summed_slip_m / 1e6 if summed_slip_m else np.nan,
        radiated_energy_j=float(dx_m**2 * (static_work / 2 - dynamic_work)),
        fracture_energy_j=float(dx_m**2 * fracture_work),
        is_contained=is_contained,
        flags=flags_of(
            has_nucleated=bool(np.any(is_broken & is_weak)), is_contained=is_contained, speeds=speeds
        ),
        slip_rate=PlaneSlipRate(recorder.time_s(dt_s), recorder.x_km, recorder.y_km, recorder.field(unit_m_s))
        if recorder
        else None,
    )


def _check_breakable(is_breakable: ArrayLike | None, shape: tuple[int, int]) -> Bools:
    mask = np.ones(shape, bool) if is_breakable is None else np.asarray(is_breakable)
    if mask.shape != shape or mask.dtype != bool:
        raise SolverError(f"is_breakable must hold True or False for each of the {counts(shape)} nodes.")
    if not mask.any():
        raise SolverError("is_breakable is False everywhere, so there is no fault.")
    return mask


def _make_recorder(keep: bool | Sampling, x_km: Floats, y_km: Floats, max_steps: int) -> Recorder | None:
    if not keep:
        return None
    sampling = keep if isinstance(keep, Sampling) else _USUAL_SAMPLING
    recorder = Recorder(sampling, x_km, y_km)
    shape = (min(sampling.max_times, max_steps), len(recorder.y_km), len(recorder.x_km))
    # Two components of four bytes each, held twice as the frames are joined.
    check_memory(
        f"A slip rate of {counts(shape)} values", 16.0 * np.prod(shape), "Lower max_times or max_nodes."
    )
    return recorder


def _unit_vector(vector: Floats) -> Floats:
    length = np.hypot(*vector)
    return np.asarray(vector / length) if length else np.array([1.0, 0.0])
