"""Checks that refuse a problem by name before any work, and the test of a grid's resolution."""

import math
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats
from .errors import SolverError

MIN_NODES = 16
MAX_NODES = 2**20
MAX_STEPS = 2**24  # single precision counts no further
MAX_COURANT = 0.6
MAX_STRESS_MPA = 1e5  # beyond any rock, and low enough to catch a value given in Pa
NODES_PER_COHESIVE_ZONE = 5

# Wide enough for laboratory samples and planets, and narrow enough that no product of them overflows.
_SMALLEST, _LARGEST = 1e-12, 1e12


def check_number(name: str, value: object, low: float = _SMALLEST, high: float = _LARGEST) -> float:
    """One number from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise SolverError(f"{name} must be a number, not {value!r}.")
    if not low <= value <= high:  # type: ignore[operator]
        raise SolverError(f"{name} is {value}, but must be a finite number from {low:g} to {high:g}.")
    return float(value)


def check_whole(name: str, value: object, low: int, high: int) -> int:
    """One integer from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise SolverError(f"{name} is {value!r}, but must be a whole number from {low:,} to {high:,}.")
    return int(value)


def as_floats(name: str, values: ArrayLike) -> Floats:
    """A double-precision copy of real numbers."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise SolverError(f"{name} must be a number or a flat list of numbers.") from error
    if array.dtype.kind not in "iuf":
        raise SolverError(f"{name} must hold real numbers, not {array.dtype.name}.")
    return array.astype(np.float64)


def check_field(name: str, values: ArrayLike, low: float = _SMALLEST, high: float = _LARGEST) -> Floats:
    """One number, or one for each node, from `low` to `high`."""
    array = as_floats(name, values)
    if array.ndim == 0:
        check_number(name, float(array), low, high)
    elif array.ndim > 1:
        raise SolverError(f"{name} has shape {array.shape}, but must hold one value for each node.")
    elif (bad := np.flatnonzero(~((array >= low) & (array <= high)))).size:
        check_number(f"{name} at node {bad[0]} (counting from 0)", float(array[bad[0]]), low, high)
    return array


def check_stresses(prestress_pa: ArrayLike) -> Floats:
    """A finite, non-negative shear stress for each node of a sensible grid."""
    stresses = check_field("prestress_pa", prestress_pa, 0, 1e15)
    if not MIN_NODES <= stresses.size <= MAX_NODES:
        raise SolverError(
            f"prestress_pa has {stresses.size:,} values, but a grid needs {MIN_NODES} to {MAX_NODES:,} nodes."
        )
    return stresses


def count_steps(nodes: int, courant: float, max_crossings: float) -> int:
    """The most samples a run can have, once the time step is known to be stable."""
    if check_number("courant", courant) > MAX_COURANT:
        raise SolverError(
            f"courant is {courant}, but the time step is unstable from 0.63 on. Use at most {MAX_COURANT}."
        )
    steps = math.ceil(check_number("max_crossings", max_crossings) * nodes / courant)
    if steps > MAX_STEPS:
        raise SolverError(
            f"max_crossings × nodes / courant gives {steps:,} time steps, and the limit is {MAX_STEPS:,}. "
            "Lower max_crossings or nodes, or raise courant."
        )
    return max(steps, 2)


def resolution_message(nodes: int, domain_km: float, modulus_pa: float, weakening_pa_m: float) -> str | None:
    """Why the grid is too coarse, or None.

    The cohesive zone of a slow antiplane crack is (9π/32) μ Dc / Δτ long, with Δτ / Dc the weakening rate.
    """
    zone_m = 9 * math.pi / 32 * modulus_pa / weakening_pa_m
    needed = math.ceil(NODES_PER_COHESIVE_ZONE * domain_km * 1e3 / zone_m)
    if nodes >= needed:
        return None
    fast = 1 << (needed - 1).bit_length()
    advice = (
        f"{fast:,}, a power of two, runs fastest" if needed <= MAX_NODES else "more than the solver takes"
    )
    return (
        f"The grid is too coarse: the cohesive zone ({zone_m:.3g} m) spans "
        f"{zone_m * nodes / (domain_km * 1e3):.2g} nodes, and should span {NODES_PER_COHESIVE_ZONE}. "
        f"It needs at least {needed:,} nodes ({advice}), or a smaller domain_km or a larger dc_m."
    )
