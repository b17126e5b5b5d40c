"""The faults of the presets in three dimensions: where they may slip, and their initial shear stress.

A seed gives the same fault on any grid, so that a run can be repeated on a finer one or in a wider domain.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Bools, Floats
from ..checks import check_plane_grid, check_seed
from ..errors import SolverError
from ..scenario import PlaneScenario
from .rupture import cell_centres_km

_PATCH_RADIUS = 1.5  # in nucleation lengths Lc
_CANDIDATES = 8  # random places, of which the most stressed is the hypocentre
_HARMONICS = 48  # of the fault's longer side, in the self-affine field


class PlaneFault(NamedTuple):
    """Maps of [row, column]."""

    prestress_pa: Floats
    is_breakable: Bools


def make_fault(scenario: PlaneScenario, seed: int) -> PlaneFault:
    """The preset's fault for this seed, with its nucleation patch."""
    check_plane_grid(*scenario.shape)
    x_km, y_km = cell_centres_km(*scenario.shape, scenario.domain_km)
    random = np.random.default_rng(check_seed(seed))
    level, is_breakable = _MODELS[scenario.preset](scenario, x_km, y_km[:, None], random)
    stress_pa = scenario.dynamic_strength_pa + scenario.strength_drop_pa * np.where(is_breakable, level, 0)
    return PlaneFault(np.maximum(stress_pa, 0), is_breakable)


def _sizes_km(scenario: PlaneScenario, aspect_ratio: float) -> tuple[tuple[float, float], float]:
    """The length and width of a fault, and the radius of its nucleation patch, if each fits where it lies."""
    length_km = scenario.fault_fraction * scenario.domain_km
    width_km, radius_km = length_km / aspect_ratio, _PATCH_RADIUS * scenario.nucleation_length_m / 1e3
    if width_km > (room_km := scenario.domain_km / scenario.aspect_ratio):
        raise SolverError(
            f"The fault is {width_km:.3g} km wide, and its domain {room_km:.3g} km. "
            "Lower fault_fraction or aspect_ratio."
        )
    if 2 * radius_km >= min(length_km, width_km):
        raise SolverError(
            f"The fault is {min(length_km, width_km):.3g} km across, and its nucleation patch "
            f"{2 * radius_km:.3g} km. Raise domain_km or lower dc_m."
        )
    return (length_km, width_km), radius_km


def _self_affine(
    scenario: PlaneScenario, x_km: Floats, y_km: Floats, random: np.random.Generator
) -> tuple[Floats, Bools]:
    """A rectangle with a power-law field, whose power along any line falls as k^-γ."""
    sides_km, radius_km = _sizes_km(scenario, scenario.fault_aspect_ratio)
    cycles_km = np.arange(-_HARMONICS, _HARMONICS + 1) / max(sides_km)
    size = np.hypot(cycles_km, cycles_km[:, None])
    is_kept = (np.arange(size.size) > size.size // 2).reshape(size.shape)  # one of each k and -k
    is_kept &= size <= cycles_km[-1] * (1 + 1e-9)
    amplitudes = is_kept * np.where(is_kept, size, 1) ** (-(scenario.spectral_exponent + 1) / 2)
    modes = amplitudes * np.exp(2j * np.pi * random.random(size.shape))

    def field(x: Floats, y: Floats) -> Floats:
        along, down = (np.exp(2j * np.pi * np.outer(axis, cycles_km)) for axis in (x, y))
        # einsum calls no BLAS, whose rounding and threads depend on the machine.
        return np.asarray(np.einsum("yk,xk->yx", np.einsum("yl,lk->yk", down, modes), along).real)

    deviation = np.sqrt(np.sum(amplitudes**2) / 2)
    level = np.minimum(scenario.mean_stress + scenario.stress_deviation * field(x_km, y_km) / deviation, 0.9)
    places_km = random.uniform(-1, 1, (_CANDIDATES, 2)) * (np.array(sides_km) / 2 - radius_km)
    x0_km, y0_km = places_km[np.diag(field(*places_km.T)).argmax()]
    level[np.hypot(x_km - x0_km, y_km - y0_km) <= radius_km] = 1.005
    return level, (np.abs(x_km) < sides_km[0] / 2) & (np.abs(y_km) < sides_km[1] / 2)


def _circular(
    scenario: PlaneScenario, x_km: Floats, y_km: Floats, random: np.random.Generator
) -> tuple[Floats, Bools]:
    """A circle of uniform stress, nucleated in its middle. Its radius is drawn log-uniformly."""
    (diameter_km, _), patch_km = _sizes_km(scenario, 1)
    largest_km = diameter_km / 2
    smallest_km = min(1.5 * patch_km, largest_km)
    radius_km = smallest_km * (largest_km / smallest_km) ** random.random()
    distance_km = np.hypot(x_km, y_km)
    return np.where(distance_km <= patch_km, 1.005, scenario.mean_stress), distance_km < radius_km


def _tpv3(
    scenario: PlaneScenario, x_km: Floats, y_km: Floats, random: np.random.Generator
) -> tuple[Floats, Bools]:
    """SCEC's benchmark: 70 MPa on 30 by 15 km, and 81.6 MPa on the central 3 by 3 km, for every seed."""
    if x_km.max() <= 15 or y_km.max() <= 7.5:
        raise SolverError("The fault of tpv3 is 30 by 15 km, and needs a larger domain. Raise domain_km.")
    stress_pa = np.where((np.abs(x_km) < 1.5) & (np.abs(y_km) < 1.5), 81.6e6, 70e6)
    level = (stress_pa - scenario.dynamic_strength_pa) / scenario.strength_drop_pa
    return level, (np.abs(x_km) < 15) & (np.abs(y_km) < 7.5)


# Each gives the stress above the dynamic strength as a share of the strength drop, and what may slip.
_MODELS: dict[str, Callable[[PlaneScenario, Floats, Floats, np.random.Generator], tuple[Floats, Bools]]] = {
    "self_affine_3d": _self_affine,
    "circular_3d": _circular,
    "tpv3": _tpv3,
}
