"""The parameters of the published early warning (Danré et al. 2019, Text S1)."""

from dataclasses import dataclass

from ..errors import require_number


@dataclass(frozen=True)
class WarningRule:
    """Which peaks count, and the magnitude that each implies. The defaults are the published values."""

    min_sigma_s: float = 0.25  # of the first subevent: 4σ > 1 s
    min_amplitude_ratio: float = 0.25  # of a later one, to the median of those before it
    slope: float = 0.844  # Mw = slope log10 Ms + intercept; the paper prints it rounded to 0.84
    intercept: float = -8.7

    def __post_init__(self) -> None:
        require_number("min_sigma_s", self.min_sigma_s, 0, is_low_allowed=True)
        require_number("min_amplitude_ratio", self.min_amplitude_ratio, 0)
        require_number("slope", self.slope, 0, 10)
        require_number("intercept", self.intercept, -100, 100)


PUBLISHED_RULE = WarningRule()
