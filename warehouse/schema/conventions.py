"""Named ways of computing a stress drop."""

import math
from dataclasses import dataclass

from ..errors import WarehouseError

BASES = ("duration", "half_maximum", "brune", "spectral")


@dataclass(frozen=True)
class Convention:
    """The terms of Δσ = (7/16) M (fc / kβ)³.

    Attributes:
        name: What the values are listed under.
        basis: Where fc comes from. `spectral` takes the Brune corner of `spectral_fits`, which suits an
            STF of any length, and `brune` the corner of Liu et al. `duration` takes 0.6 over the time at
            10% of the peak; `half_maximum` does too, but measures subevents at half their peak.
        k: The constant of the crack model.
        shear_velocity_m_s: β, or None for PREM at the earthquake's depth.

    >>> Convention("s_waves", "spectral", k=0.21, shear_velocity_m_s=3500).k
    0.21
    """

    name: str
    basis: str = "brune"
    k: float = 0.32
    shear_velocity_m_s: float | None = None

    def __post_init__(self) -> None:
        if self.basis not in BASES:
            raise WarehouseError(f"basis must be one of {', '.join(BASES)}, not {self.basis!r}.")
        if not 0 < self.k < math.inf:
            raise WarehouseError(f"k must be a positive number, not {self.k}.")
        if self.shear_velocity_m_s is not None and not 100 <= self.shear_velocity_m_s <= 20_000:
            raise WarehouseError(
                f"shear_velocity_m_s must be from 100 to 20,000 m/s, not {self.shear_velocity_m_s}."
            )


DEFAULT_CONVENTIONS = {
    convention.name: convention
    for convention in (
        Convention("duration", "duration", shear_velocity_m_s=3900.0),
        Convention("half_maximum", "half_maximum", shear_velocity_m_s=3900.0),
        Convention("brune"),
        Convention("spectral", "spectral"),
    )
}
