"""The interface of a pulse shape, for the built-in ones and for those of other packages."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import ParameterError
from ..stf import StfBatch
from .profile import Profile
from .pulses import Pulses, SearchRules

PARAMETERS = ("sigma_s", "half_width_s", "corner_hz")
WIDTHS_S = np.geomspace(0.05, 300, 1750)  # searched by `Kernel.from_shape`; they are 0.5% apart


@dataclass(frozen=True)
class Kernel:
    """A pulse shape with one parameter, and the way to fit it. `from_shape` makes one from a formula.

    Attributes:
        parameter: The column that holds the parameter: sigma_s, half_width_s or corner_hz.
        find: From STFs at SCARDEC's step and a method: the pulses, and the samples less their sum.
        shape: From the times since the peak and the parameter: the pulse's height, which is 1 at the peak.
        duration_s: From the parameter: the full width at a tenth of the peak.
        half_maximum_width_s: The same at half of the peak.
        rise_time_s: From the parameter: the time from onset to peak. None for a shape without an onset.
        version: A warehouse decomposes its STFs again when an extension's version changes.
    """

    parameter: str
    find: Callable[[StfBatch, SearchRules], tuple[Pulses, Floats]]
    shape: Callable[[Floats, float], Floats]
    duration_s: Callable[[Floats], Floats]
    half_maximum_width_s: Callable[[Floats], Floats]
    rise_time_s: Callable[[Floats], Floats] | None = None
    version: str = ""

    def __post_init__(self) -> None:
        if self.parameter not in PARAMETERS:
            raise ParameterError(f"parameter must be one of {', '.join(PARAMETERS)}, not {self.parameter!r}.")

    @classmethod
    def from_shape(cls, shape: Callable[[Floats], ArrayLike]) -> "Kernel":
        """The kernel of pulses A shape((t − tp) / w), found by the forward pass of Danré et al. (2019).

        `shape` takes an array of x and returns the heights there. It must peak at x = 0, never be negative
        and fall to zero on both sides, or ParameterError is raised. It need not be symmetric.
        The width w is searched from 0.05 to 300 s, and is stored as `half_width_s`. A method's limits apply
        to the pulse's base or, if it has none, to its width at 13.5% of the peak, which is a Gaussian's 4σ.

        >>> cosine = Kernel.from_shape(lambda x: np.where(abs(x) < 1, 1 + np.cos(np.pi * x), 0))
        >>> cosine.half_maximum_width_s(np.array([3.0])).round(6).tolist()
        [3.0]
        """
        profile = Profile.of(shape)
        tenth, half, start = profile.width(0.1), profile.width(0.5), profile.start

        def find(records: StfBatch, rules: SearchRules) -> tuple[Pulses, Floats]:
            from .forward_pass import strip_batch  # here, because it loads numba

            return strip_batch(records, rules, WIDTHS_S, profile)

        return cls(
            parameter="half_width_s",
            find=find,
            shape=lambda lag_s, width_s: profile.at(lag_s / width_s),
            duration_s=lambda width_s: tenth * width_s,
            half_maximum_width_s=lambda width_s: half * width_s,
            rise_time_s=(lambda width_s: -start * width_s) if math.isfinite(start) else None,
            version=hashlib.sha256(profile.heights.astype(np.float32).tobytes()).hexdigest()[:16],
        )
