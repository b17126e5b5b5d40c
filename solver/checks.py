"""Checks that refuse a problem by name before any work, and the test of a grid's resolution."""

import math
from numbers import Integral, Real

import numpy as np
import psutil
from numpy.typing import ArrayLike

from .arrays import Floats
from .errors import SolverError

MIN_NODES = 16
MAX_NODES = 2**20
MAX_STEPS = 2**24  # single precision counts no further
MAX_COURANT = 0.6
MAX_PLANE_COURANT = 0.4
MIN_PLANE_SIDE = 8
PLANE_BYTES_A_NODE = 500  # at the peak of a run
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


def check_seed(seed: int) -> int:
    """A seed that a 64-bit signed column can hold."""
    return check_whole("seed", seed, 0, 2**63 - 1)


def as_floats(name: str, values: ArrayLike) -> Floats:
    """A double-precision copy of real numbers."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise SolverError(f"{name} must be a number, a flat list or a regular array of numbers.") from error
    if array.dtype.kind not in "iuf":
        raise SolverError(f"{name} must hold real numbers, not {array.dtype.name}.")
    return array.astype(np.float64)


def place(flat_index: int, shape: tuple[int, ...]) -> str:
    """Where a value lies on a line or a plane, in words."""
    names = ("node",) if len(shape) == 1 else ("component", "row", "column")[-len(shape) :]
    indices = np.unravel_index(flat_index, shape)
    return f"at {', '.join(f'{name} {i}' for name, i in zip(names, indices, strict=True))} (counting from 0)"


def check_field(
    name: str, values: ArrayLike, low: float = _SMALLEST, high: float = _LARGEST, *, axes: int = 1
) -> Floats:
    """One number, or one for each node of a grid with that many axes, from `low` to `high`."""
    array = as_floats(name, values)
    if array.ndim == 0:
        check_number(name, float(array), low, high)
    elif array.ndim != axes:
        raise SolverError(f"{name} has shape {array.shape}, but must hold one value for each node.")
    elif (bad := np.flatnonzero(~((array >= low) & (array <= high)))).size:
        check_number(f"{name} {place(bad[0], array.shape)}", float(array.flat[bad[0]]), low, high)
    return array


def check_stresses(prestress_pa: ArrayLike) -> Floats:
    """A finite, non-negative shear stress for each node of a sensible grid."""
    stresses = check_field("prestress_pa", prestress_pa, 0, 1e15)
    if not MIN_NODES <= stresses.size <= MAX_NODES:
        raise SolverError(
            f"prestress_pa has {stresses.size:,} values, but a grid needs {MIN_NODES} to {MAX_NODES:,} nodes."
        )
    return stresses


def check_plane_stresses(prestress_pa: ArrayLike) -> Floats:
    """Finite shear stress on a sensible grid: [row, column] and not negative, or [component, row, column]."""
    try:
        shape = np.shape(prestress_pa)
    except ValueError:
        raise SolverError(
            "prestress_pa must be a regular array of numbers, with rows of one length."
        ) from None
    if len(shape) < 2 or shape[:-2] not in ((), (2,)):
        raise SolverError(
            f"prestress_pa has shape {shape}, but a plane needs (rows down dip, columns along strike), "
            "or (2, rows, columns) for the components along strike and down dip."
        )
    check_plane_grid(*shape[-2:])
    return check_field("prestress_pa", prestress_pa, 0 if len(shape) == 2 else -1e15, 1e15, axes=len(shape))


def check_plane_grid(rows: int, columns: int, at_once: int = 1) -> None:
    """Refuse a grid that is too small to be a plane, or too large for the memory that is free."""
    if min(rows, columns) < MIN_PLANE_SIDE:
        raise SolverError(
            f"The grid is {rows:,} by {columns:,} nodes, but a plane needs at least "
            f"{MIN_PLANE_SIDE} nodes each way."
        )
    grid = f"A grid of {rows:,} rows and {columns:,} columns"
    check_memory(grid, PLANE_BYTES_A_NODE * rows * columns, "Use fewer nodes.")
    check_memory(
        f"Running {at_once} grids of {counts((rows, columns))} nodes at once",
        at_once * PLANE_BYTES_A_NODE * rows * columns,
        "Use fewer jobs.",
    )


def check_memory(what: str, needed_bytes: float, advice: str) -> None:
    """Refuse what would not fit into the memory that is free."""
    if needed_bytes > (free := psutil.virtual_memory().available):
        raise SolverError(
            f"{what} needs about {needed_bytes / 1e9:,.1f} GB of memory, "
            f"and {free / 1e9:,.1f} GB is free. {advice}"
        )


def check_forced_times(forced_time_s: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """A time for each node."""
    times = as_floats("forced_time_s", forced_time_s)
    if times.shape != shape or not np.all(times >= 0):
        raise SolverError(
            f"forced_time_s must hold {counts(shape)} times, each 0 or more (infinity for never)."
        )
    return times


def counts(shape: tuple[int, ...]) -> str:
    """A shape in words, such as "128 by 1,024"."""
    return " by ".join(f"{count:,}" for count in shape)


def count_steps(nodes: int, courant: float, max_crossings: float, *, is_plane: bool = False) -> int:
    """The most samples a run can have, once the time step is known to be stable."""
    most, unstable = (MAX_PLANE_COURANT, "0.41") if is_plane else (MAX_COURANT, "0.63")
    if check_number("courant", courant) > most:
        raise SolverError(
            f"courant is {courant}, but the time step is unstable from {unstable} on. Use at most {most}."
        )
    steps = math.ceil(check_number("max_crossings", max_crossings) * nodes / courant)
    if steps > MAX_STEPS:
        raise SolverError(
            f"max_crossings × nodes / courant gives {steps:,} time steps, and the limit is {MAX_STEPS:,}. "
            "Lower max_crossings or nodes, or raise courant."
        )
    return max(steps, 2)


def resolution_message(
    nodes: int, domain_km: float, modulus_pa: float, weakening_pa_m: float, rows: int | None = None
) -> str | None:
    """Why a line of `nodes`, or a plane of that many columns and `rows`, is too coarse, or None.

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
    size = f"{needed:,} nodes ({advice})"
    if rows is not None:
        size = (
            f"{needed:,} nodes along strike and {math.ceil(needed * rows / nodes):,} down dip "
            f"(cells of {1e3 * domain_km / needed:.3g} m)"
        )
    return (
        f"The grid is too coarse: the cohesive zone ({zone_m:,.4g} m) spans "
        f"{zone_m * nodes / (domain_km * 1e3):.2g} nodes, and should span {NODES_PER_COHESIVE_ZONE}. "
        f"It needs at least {size}, or a smaller domain_km or a larger dc_m."
    )
