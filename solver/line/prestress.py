"""The presets' initial shear stress. Lengths scale with the fault, and stresses with the strength drop Δτ."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..checks import check_seed
from ..errors import SolverError
from ..scenario import Scenario
from .rupture import node_positions_km

Draw = Callable[[int], Floats]  # that many numbers, uniform from 0 to 1

_MAX_DRAWS = 1000
_ASPERITIES = 4
_BACKGROUND_SEED = 2**64  # beyond the seeds of runs


def make_line_prestress(scenario: Scenario, seed: int) -> Floats:
    """The initial shear stress of each node in Pa, with its nucleation patch."""
    own, common = np.random.default_rng(check_seed(seed)), np.random.default_rng(_BACKGROUND_SEED)
    return draw_prestress(scenario, own.random, common.random)


def draw_prestress(scenario: Scenario, own: Draw, common: Draw) -> Floats:
    """The same from any random numbers: the run's `own`, and those `common` to all runs of an ensemble."""
    x_km = node_positions_km(scenario.nodes, scenario.domain_km)
    stress_pa, hypocentre = _MODELS[scenario.preset](scenario, x_km, own, common)
    patch = np.abs(x_km - x_km[hypocentre]) <= 1.5 * scenario.nucleation_length_m / 2e3
    stress_pa[patch] = scenario.dynamic_strength_pa + 1.005 * scenario.strength_drop_pa
    return np.maximum(stress_pa, 0)


def _half_fault_km(scenario: Scenario) -> float:
    return scenario.fault_fraction * scenario.domain_km / 2


def _tukey(nodes: int, tapered_fraction: float) -> Floats:
    if tapered_fraction == 0:
        return np.ones(nodes)
    from_end = 1 - np.abs(np.linspace(-1, 1, nodes))
    return np.asarray(np.sin(np.pi / 2 * np.minimum(from_end / tapered_fraction, 1)) ** 2)


def _random_field(amplitudes: Floats, nodes: int, draw: Draw) -> Floats:
    """Modes 1, 2, ... with these amplitudes and random phases, scaled to ±1. The mean copies mode 1."""
    modes = amplitudes * np.exp(2j * np.pi * draw(len(amplitudes)))
    field = np.fft.irfft(np.concatenate([modes[:1], modes]), nodes)
    return np.asarray(field / np.abs(field).max())


def _self_affine(scenario: Scenario, x_km: Floats, own: Draw, common: Draw) -> tuple[Floats, int]:
    """The positive part of a power-law field, nucleated at its peak (Danré et al. 2019, Text S3)."""
    nodes, half_km = scenario.nodes, _half_fault_km(scenario)
    cycles_km = np.arange(1, (nodes + 1) // 2) / scenario.domain_km
    power_law = cycles_km ** (-scenario.spectral_exponent / 2)
    von_karman = (1 + cycles_km**2) ** (-1.01 / 2)  # correlation length 1 km, exponent 0.01
    background = 0.05 * _random_field(von_karman, nodes, common)
    window, barrier = _tukey(nodes, 0.9), _tukey(nodes, 1 - scenario.fault_fraction)
    for _ in range(_MAX_DRAWS):
        rough = 0.9 * np.maximum(_random_field(power_law, nodes, own), 0) * window + background
        rough[np.abs(x_km) > half_km] = 0
        peak = int(rough.argmax())
        if rough[peak] > 0 and abs(x_km[peak]) <= 0.3 * half_km:
            excess_pa = 0.9 * scenario.strength_drop_pa * rough / rough[peak]
            return (scenario.dynamic_strength_pa + excess_pa) * barrier, peak
    raise SolverError(
        f"None of {_MAX_DRAWS} random fields peaked near the fault's centre. Raise fault_fraction or nodes."
    )


def _asperities(scenario: Scenario, x_km: Floats, own: Draw, common: Draw) -> tuple[Floats, int]:
    """Equal asperities at random, nucleated in the most central, on a background of a fifth of their stress.

    On an even background a rupture either dies beside its first asperity or breaks the whole fault. So the
    background favours slip only within a random distance of the hypocentre, and resists it beyond.
    """
    half_km = _half_fault_km(scenario)
    width_km = 2 * half_km * scenario.asperity_fraction / _ASPERITIES
    # Drawn on a fault shortened by their widths and then spread out, so that they cannot overlap.
    starts_km = -half_km + (2 * half_km - _ASPERITIES * width_km) * np.sort(own(_ASPERITIES))
    centres_km = starts_km + width_km * (np.arange(_ASPERITIES) + 0.5)
    origin_km = centres_km[np.abs(centres_km).argmin()]
    reach_km = 2 / 3 * half_km * 10 ** -own(1)[0]
    level = np.where(np.abs(x_km - origin_km) <= reach_km, 0.2, -0.2)
    level[np.abs(x_km[:, None] - centres_km).min(axis=1) <= width_km / 2] = 1
    stress_pa = scenario.dynamic_strength_pa + 1e6 * scenario.asperity_stress_mpa * level
    stress_pa[np.abs(x_km) > half_km] = 0
    return stress_pa, int(np.abs(x_km - origin_km).argmin())


def _uniform(scenario: Scenario, x_km: Floats, own: Draw, common: Draw) -> tuple[Floats, int]:
    """Half the strength drop on a central segment of random length, tapered to no stress beyond it.

    Uniform stress never arrests a crack, so the segment sets the size.
    """
    half_length_km = 0.5 * _half_fault_km(scenario) * 20 ** -own(1)[0]
    taper = np.sin(np.pi / 2 * np.clip(2 - np.abs(x_km) / half_length_km, 0, 1)) ** 2
    return (scenario.dynamic_strength_pa + 0.5 * scenario.strength_drop_pa) * taper, int(
        np.abs(x_km).argmin()
    )


_MODELS: dict[str, Callable[[Scenario, Floats, Draw, Draw], tuple[Floats, int]]] = {
    "self_affine": _self_affine,
    "asperities": _asperities,
    "uniform": _uniform,
}
