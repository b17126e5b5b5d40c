"""Running scenarios, in two dimensions or in three."""

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from .arrays import Floats
from .checks import as_floats, check_plane_stresses, check_seed, check_stresses, counts, resolution_message
from .errors import SolverError
from .line.prestress import make_line_prestress
from .line.rupture import solve
from .plane.prestress import make_fault
from .plane.rupture import solve_plane
from .results import PlaneRupture, Rupture
from .sampling import Sampling
from .scenario import PLANE_PRESETS, PRESETS, PRESTRESS_PARAMETERS, PlaneScenario, Scenario


def coarse_grid_message(scenario: Scenario) -> str | None:
    """The text of the `CoarseGridWarning` that running the scenario gives, or None if it gives none.

    >>> coarse_grid_message(Scenario.of("tpv3", nodes=256)).split(". ")[1].split(" (")[0]
    'It needs at least 413 nodes along strike and 207 down dip'
    """
    rows = scenario.shape[0] if isinstance(scenario, PlaneScenario) else None
    weakening_pa_m = scenario.strength_drop_pa / scenario.dc_m
    return resolution_message(
        scenario.nodes, scenario.domain_km, scenario.shear_modulus_pa, weakening_pa_m, rows
    )


def make_prestress(scenario: Scenario, seed: int) -> Floats:
    """The initial shear stress of each node in Pa, with its nucleation patch: [row, column] on a plane.

    >>> make_prestress(Scenario.of("uniform"), 0).shape, make_prestress(Scenario.of("tpv3"), 0).shape
    ((4096,), (256, 512))
    """
    if isinstance(scenario, PlaneScenario):
        return make_fault(scenario, seed).prestress_pa
    return make_line_prestress(scenario, seed)


def scenario_for(prestress_pa: ArrayLike, preset: str = "self_affine", **overrides: Any) -> Scenario:
    """The scenario whose grid is that of a prestress of your own: a line, or a plane if it has rows.

    The preset gives only the other defaults, such as friction.

    >>> scenario_for([[7e7] * 24] * 16, domain_km=4.8).shape
    (16, 24)
    """
    stresses = as_floats("prestress_pa", prestress_pa)
    if stresses.ndim < 2:
        if preset in PLANE_PRESETS:
            raise SolverError(f"prestress_pa is a line of values, but {preset} needs rows and columns.")
        # It fills its domain, so by default only the domain's edge ends the fault.
        return Scenario.of(
            preset, **{"nodes": len(check_stresses(stresses)), "fault_fraction": 1.0} | overrides
        )
    if stresses.ndim > 2:
        raise SolverError(
            f"prestress_pa has shape {stresses.shape}, but must be a line or a plane of values."
        )
    if "domain_km" not in overrides:
        raise SolverError("A prestress on a plane needs domain_km, the length that its columns cover.")
    if unused := sorted(overrides.keys() & PRESTRESS_PARAMETERS.keys()):
        raise SolverError(f"{unused[0]} has no effect on a given plane, all of which may slip. Leave it out.")
    rows, columns = check_plane_stresses(stresses).shape
    plane_preset = PlaneScenario.preset if preset in PRESETS else preset
    return Scenario.of(plane_preset, **{"nodes": columns, "aspect_ratio": columns / rows} | overrides)


def check_prestress(scenario: Scenario, prestress_pa: ArrayLike) -> None:
    """Refuse anything but one finite, non-negative stress for each of the scenario's nodes."""
    if isinstance(scenario, PlaneScenario):
        if (shape := check_plane_stresses(prestress_pa).shape) != scenario.shape:
            raise SolverError(
                f"prestress_pa has {counts(shape)} values, but nodes and aspect_ratio give a grid of "
                f"{counts(scenario.shape)}."
            )
    elif (count := len(check_stresses(prestress_pa))) != scenario.nodes:
        raise SolverError(
            f"prestress_pa has {count:,} values, but nodes is {scenario.nodes:,}. Set nodes to {count}."
        )


def run_scenario(
    scenario: Scenario,
    seed: int,
    *,
    prestress_pa: ArrayLike | None = None,
    keep_slip_rate: bool | Sampling = False,
) -> Rupture | PlaneRupture:
    """One run, from the preset's prestress for this seed or from `prestress_pa`, nucleation included.

    A `PlaneScenario` gives a `PlaneRupture`. With `prestress_pa`, its whole periodic plane may slip.

    >>> run = run_scenario(Scenario.of("circular_3d", nodes=96, domain_km=19.2), seed=0)
    >>> round(run.mw, 1), run.flags
    (6.2, ())
    """
    if prestress_pa is not None:
        check_prestress(scenario, prestress_pa)
    shared: dict[str, Any] = {
        "domain_km": scenario.domain_km,
        "friction": scenario.friction,
        "shear_velocity_m_s": scenario.shear_velocity_m_s,
        "density_kg_m3": scenario.density_kg_m3,
        "courant": scenario.courant,
        "keep_slip_rate": keep_slip_rate,
    }
    if isinstance(scenario, PlaneScenario):
        stress_pa, is_breakable = make_fault(scenario, seed) if prestress_pa is None else (prestress_pa, None)
        return solve_plane(stress_pa, is_breakable=is_breakable, max_time_s=scenario.max_time_s, **shared)
    stress_pa = make_prestress(scenario, seed) if prestress_pa is None else prestress_pa
    return solve(
        stress_pa, max_crossings=scenario.max_crossings, fault_fraction=scenario.fault_fraction, **shared
    )


def run_scenarios(scenario: Scenario, seeds: Iterable[int]) -> list[Rupture | PlaneRupture]:
    """A run for each seed, in order. The time loop releases the GIL, so threads may call this at once."""
    return [run_scenario(scenario, seed) for seed in [check_seed(seed) for seed in seeds]]
