"""The parameters that, with a seed, determine a run."""

from dataclasses import dataclass, fields
from typing import Any, ClassVar

from .checks import MAX_NODES, MAX_STRESS_MPA, MIN_NODES, check_number, check_whole, count_steps
from .errors import SolverError
from .friction import Friction

_PRESET_DEFAULTS: dict[str, dict[str, float]] = {
    "self_affine": {},
    "asperities": {"dc_m": 0.4, "fault_fraction": 0.75},
    "uniform": {},
}
_PLANE_PRESET_DEFAULTS: dict[str, dict[str, float]] = {
    "self_affine_3d": {"max_crossings": 2.1},
    "circular_3d": {
        "nodes": 256,
        "domain_km": 51.2,
        "aspect_ratio": 1,
        "fault_fraction": 0.5,
        "mean_stress": 0.5,
    },
    "tpv3": {
        "nodes": 512,
        "domain_km": 51.2,
        "aspect_ratio": 2,
        "dc_m": 0.4,
        "healing": False,
        "max_crossings": 0.88,
    },
}
PRESETS = tuple(_PRESET_DEFAULTS)
PLANE_PRESETS = tuple(_PLANE_PRESET_DEFAULTS)

# The parameters that shape a prestress, and the presets in three dimensions that each one shapes.
PRESTRESS_PARAMETERS = {
    "fault_fraction": ("self_affine_3d", "circular_3d"),
    "mean_stress": ("self_affine_3d", "circular_3d"),
    "fault_aspect_ratio": ("self_affine_3d",),
    "stress_deviation": ("self_affine_3d",),
    "spectral_exponent": ("self_affine_3d",),
    "asperity_stress_mpa": (),
    "asperity_fraction": (),
}
_LIMITS = {
    "dynamic_friction": {"low": 0.0},
    "fault_fraction": {"high": 1.0},
    "spectral_exponent": {"low": 0.0, "high": 6.0},
    "asperity_stress_mpa": {"high": MAX_STRESS_MPA},
    "asperity_fraction": {"high": 0.5},
    "mean_stress": {"low": -1.0, "high": 0.9},
    "stress_deviation": {"low": 0.0, "high": 10.0},
}


@dataclass(frozen=True)
class Scenario:
    """A preset and its parameters. The defaults are those of Danré et al. (2019, Text S3).

    `Scenario.of` also applies the defaults in which a preset differs from these, and gives a `PlaneScenario`
    for a preset in three dimensions.

    >>> Scenario.of("asperities").dc_m, Scenario.of("tpv3", nodes=256).shape
    (0.4, (128, 256))
    """

    presets: ClassVar[tuple[str, ...]] = PRESETS

    preset: str = "self_affine"
    dc_m: float = 0.8
    nodes: int = 4096
    domain_km: float = 400.0
    shear_velocity_m_s: float = 3464.0
    density_kg_m3: float = 2670.0
    normal_stress_mpa: float = 120.0
    static_friction: float = 0.677
    dynamic_friction: float = 0.525
    healing: bool = True
    courant: float = 0.5  # β dt / dx
    max_crossings: float = 1.4  # the time limit, in crossings of the domain by a shear wave
    fault_fraction: float = 0.5  # the central part of the domain that is the fault
    spectral_exponent: float = 0.8  # self_affine: γ of the power spectrum k^-γ
    asperity_stress_mpa: float = 10.0  # asperities: their prestress above the dynamic strength
    asperity_fraction: float = 0.04  # asperities: the part of the fault that they cover

    def __post_init__(self) -> None:
        if self.preset not in self.presets:
            if self.preset in PRESETS + PLANE_PRESETS:
                raise SolverError(f"Make a scenario of this preset with Scenario.of({self.preset!r}).")
            known = ", ".join(PRESETS + PLANE_PRESETS)
            raise SolverError(f"preset is {self.preset!r}, but must be one of {known}.")
        # Stored as plain Python numbers, so that equal scenarios serialise alike.
        object.__setattr__(self, "nodes", check_whole("nodes", self.nodes, MIN_NODES, MAX_NODES))
        for name in (field.name for field in fields(self) if field.type is float):
            object.__setattr__(self, name, check_number(name, getattr(self, name), **_LIMITS.get(name, {})))
        self.friction.per_node(1)
        object.__setattr__(self, "healing", bool(self.healing))
        self._check_grid()

    def _check_grid(self) -> None:
        count_steps(self.nodes, self.courant, self.max_crossings)

    @classmethod
    def of(cls, preset: str = "self_affine", **overrides: Any) -> "Scenario":
        """A preset with its own defaults, and any fields changed."""
        kind = PlaneScenario if preset in PLANE_PRESETS else Scenario
        names = [field.name for field in fields(kind)]
        if unknown := sorted(set(overrides) - set(names)):
            raise SolverError(
                f"{unknown[0]} is not a parameter of {preset}. They are {', '.join(names[1:])}."
            )
        values: dict[str, Any] = (_PRESET_DEFAULTS | _PLANE_PRESET_DEFAULTS).get(preset, {}) | overrides
        return kind(preset, **values)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array with one value for each node."""
        return (self.nodes,)

    @property
    def friction(self) -> Friction:
        """The friction law."""
        return Friction(
            self.normal_stress_mpa, self.static_friction, self.dynamic_friction, self.dc_m, self.healing
        )

    @property
    def shear_modulus_pa(self) -> float:
        """μ = ρβ²."""
        return self.density_kg_m3 * self.shear_velocity_m_s**2

    @property
    def dynamic_strength_pa(self) -> float:
        """μd σ0."""
        return 1e6 * self.normal_stress_mpa * self.dynamic_friction

    @property
    def strength_drop_pa(self) -> float:
        """Δτ = (μs - μd) σ0."""
        return 1e6 * self.normal_stress_mpa * (self.static_friction - self.dynamic_friction)

    @property
    def nucleation_length_m(self) -> float:
        """Lc = 1.158 μ Dc / Δτ (Danré et al. 2019, Text S3, eq. 3)."""
        return 1.158 * self.shear_modulus_pa * self.dc_m / self.strength_drop_pa


@dataclass(frozen=True)
class PlaneScenario(Scenario):
    """A preset in three dimensions. `nodes` and `domain_km` are along strike, and the cells are square."""

    presets: ClassVar[tuple[str, ...]] = PLANE_PRESETS

    preset: str = "self_affine_3d"
    nodes: int = 400
    domain_km: float = 96.0
    courant: float = 0.35
    fault_fraction: float = 0.75  # of the domain's length
    aspect_ratio: float = 1.25  # the domain's length along strike over its width down dip
    fault_aspect_ratio: float = 2.5  # self_affine_3d: the same for the fault
    mean_stress: float = 0.2  # above the dynamic strength, as a share of the strength drop
    stress_deviation: float = 0.4  # self_affine_3d: the standard deviation, in the same unit

    def _check_grid(self) -> None:
        count_steps(self.nodes, self.courant, self.max_crossings, is_plane=True)
        usual = {field.name: field.default for field in fields(self)} | _PLANE_PRESET_DEFAULTS[self.preset]
        for name, presets in PRESTRESS_PARAMETERS.items():
            if self.preset not in presets and getattr(self, name) != usual[name]:
                raise SolverError(f"{name} has no effect on the preset {self.preset}. Leave it out.")

    @property
    def shape(self) -> tuple[int, int]:
        """The rows down dip and the columns along strike."""
        return round(self.nodes / self.aspect_ratio), self.nodes

    @property
    def max_time_s(self) -> float:
        """The time limit: `max_crossings` crossings of the longer side."""
        return (
            self.max_crossings * max(self.shape) / self.nodes * 1e3 * self.domain_km / self.shear_velocity_m_s
        )
