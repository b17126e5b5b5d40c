"""The pulse shapes that an STF can be split into.

To add one, write a module with a `KERNEL` and name it in `KERNELS`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from ..stf import Bools, Floats, Ints, StfBatch

if TYPE_CHECKING:
    from .methods import Method

# Modules are named, not imported, because they load numba.
KERNELS = {
    "gaussian": "stfdb.transforms.subevents.gaussian",
    "triangle": "stfdb.transforms.subevents.triangle",
    "triangle_flanks": "stfdb.transforms.subevents.triangle_flanks",
    "brune": "stfdb.transforms.subevents.brune",
}


@dataclass(frozen=True, eq=False)
class Pulses:
    """What a kernel finds in a batch: one entry per pulse, ordered by STF and then by peak time."""

    stf_index: Ints
    peak_time_s: Floats
    peak_rate_nm_s: Floats
    width: Floats  # the kernel's shape parameter
    moment_nm: Floats
    is_at_bound: Bools


@dataclass(frozen=True)
class Kernel:
    """A pulse shape with one parameter, and the way to fit it."""

    # The column of `SubeventColumns` that holds the parameter.
    parameter: str
    # From a resampled batch: the pulses, and the samples less their sum.
    find: Callable[[StfBatch, "Method"], tuple[Pulses, Floats]]
    # From the time since the peak and the parameter: the pulse's height, 1 at the peak.
    shape: Callable[[Floats, float], Floats]
    # From the parameter: the full widths at a tenth and at half of the peak, and the time from
    # onset to peak (None for a shape without an onset).
    duration_s: Callable[[Floats], Floats]
    half_maximum_width_s: Callable[[Floats], Floats]
    rise_time_s: Callable[[Floats], Floats] | None = None


def load_kernel(name: str) -> Kernel:
    """The kernel of that name."""
    kernel: Kernel = import_module(KERNELS[name]).KERNEL
    return kernel
