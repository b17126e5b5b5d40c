"""Named parameter sets of the decompositions. The defaults are the published values."""

from dataclasses import dataclass, fields, replace
from typing import Any

from ..errors import ParameterError, require_count, require_number
from .kernels import require_kernel

MAX_WINDOW_SAMPLES = 500


@dataclass(frozen=True)
class Method:
    """How to split an STF into pulses. A value out of range raises ParameterError.

    Attributes:
        name: What the results are stored under.
        kernel: The pulse shape: gaussian, triangle, triangle_flanks, brune, or one from another package.
        threshold: A peak must exceed this fraction of the STF's maximum.
        samples_before: Samples before the peak that the width is fitted to (Gaussian, triangle).
        samples_after: The same after the peak.
        min_sigma_s: A Gaussian's σ, or a quarter of a triangle's base, must exceed this.
        max_width_ratio: 4σ, or a triangle's base, must be under this multiple of the STF's duration.
        min_gap_s: A Brune pulse is fitted up to the first minimum more than this after its peak.
        max_misfit: A decomposition with a larger misfit is kept, but not accepted.
        is_refined: Refit all Gaussians together afterwards.
        is_scaled: Fit all Gaussians together on the STF's own time scale, instead of in SCARDEC's steps.
            The parameters in samples and in seconds are then not used.
    """

    name: str = "gaussian"
    kernel: str = "gaussian"
    threshold: float = 0.1
    samples_before: int = 5
    samples_after: int = 4
    min_sigma_s: float = 0.25
    max_width_ratio: float = 1.2
    min_gap_s: float = 0.5
    max_misfit: float = 0.5
    is_refined: bool = False
    is_scaled: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip():
            raise ParameterError(f"name must be text that is not blank, not {self.name!r}.")
        require_kernel(self.kernel)
        require_number("threshold", self.threshold, 0, 1)
        require_count("samples_before", self.samples_before, 1, MAX_WINDOW_SAMPLES)
        require_count("samples_after", self.samples_after, 1, MAX_WINDOW_SAMPLES)
        require_number("min_sigma_s", self.min_sigma_s, 0, is_low_allowed=True)
        require_number("max_width_ratio", self.max_width_ratio, 0)
        require_number("min_gap_s", self.min_gap_s, 0, is_low_allowed=True)
        require_number("max_misfit", self.max_misfit, 0)
        for name, value in (("is_refined", self.is_refined), ("is_scaled", self.is_scaled)):
            if not isinstance(value, bool):
                raise ParameterError(f"{name} must be True or False, not {value!r}.")
            if value and self.kernel != "gaussian":
                raise ParameterError(f"{name} needs the gaussian kernel, not {self.kernel!r}.")


DEFAULT_METHODS = {
    method.name: method
    for method in (
        Method(),
        Method("gaussian_0.01", threshold=0.01),
        Method("gaussian_0.05", threshold=0.05),
        Method("gaussian_0.15", threshold=0.15),
        Method("triangle", "triangle_flanks"),
        Method("brune", "brune"),
        Method("gaussian_refined", is_refined=True),
        Method("gaussian_scaled", min_sigma_s=0.0, is_scaled=True),
    )
}


def resolve_method(method: str | Method, **overrides: object) -> Method:
    """A default method by name, or the one given, with some parameters replaced."""
    if not isinstance(method, Method):
        if not isinstance(method, str) or method not in DEFAULT_METHODS:
            raise ParameterError(
                f"method must be a Method or one of {', '.join(DEFAULT_METHODS)}, not {method!r}."
            )
        method = DEFAULT_METHODS[method]
    known = [field.name for field in fields(Method)]
    for name in overrides:
        if name not in known:
            raise ParameterError(f"{name} is not a parameter of a method. Choose from {', '.join(known)}.")
    changes: dict[str, Any] = overrides  # Method checks the types itself
    return replace(method, **changes)
