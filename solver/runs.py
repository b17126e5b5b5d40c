"""Running scenarios."""

from collections.abc import Iterable

from numpy.typing import ArrayLike

from .checks import check_stresses, resolution_message
from .errors import SolverError
from .line.prestress import check_seed, make_prestress
from .line.rupture import solve
from .results import Rupture
from .sampling import Sampling
from .scenario import Scenario


def coarse_grid_message(scenario: Scenario) -> str | None:
    """The text of the `CoarseGridWarning` that running the scenario gives, or None if it gives none."""
    weakening_pa_m = scenario.strength_drop_pa / scenario.dc_m
    return resolution_message(scenario.nodes, scenario.domain_km, scenario.shear_modulus_pa, weakening_pa_m)


def check_prestress(scenario: Scenario, prestress_pa: ArrayLike) -> None:
    """Refuse anything but one finite, non-negative stress for each of the scenario's nodes."""
    count = len(check_stresses(prestress_pa))
    if count != scenario.nodes:
        raise SolverError(
            f"prestress_pa has {count:,} values, but nodes is {scenario.nodes:,}. Set nodes to {count}."
        )


def run_scenario(
    scenario: Scenario,
    seed: int,
    *,
    prestress_pa: ArrayLike | None = None,
    keep_slip_rate: bool | Sampling = False,
) -> Rupture:
    """One run, from the preset's prestress for this seed or from `prestress_pa`, nucleation included."""
    if prestress_pa is None:
        prestress_pa = make_prestress(scenario, seed)
    else:
        check_prestress(scenario, prestress_pa)
    return solve(
        prestress_pa,
        scenario.domain_km,
        scenario.friction,
        shear_velocity_m_s=scenario.shear_velocity_m_s,
        density_kg_m3=scenario.density_kg_m3,
        courant=scenario.courant,
        max_crossings=scenario.max_crossings,
        fault_fraction=scenario.fault_fraction,
        keep_slip_rate=keep_slip_rate,
    )


def run_scenarios(scenario: Scenario, seeds: Iterable[int]) -> list[Rupture]:
    """A run for each seed, in order. The time loop releases the GIL, so threads may call this at once."""
    return [run_scenario(scenario, seed) for seed in [check_seed(seed) for seed in seeds]]
