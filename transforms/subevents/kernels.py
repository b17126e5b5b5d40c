"""The pulse shapes by name: the built-in ones, and those that packages list under `stfdb.kernels`."""

from functools import cache
from importlib import import_module

from ..errors import ParameterError
from ..extensions import load_extensions, warn_of_extension
from .kernel import Kernel

GROUP = "stfdb.kernels"
# Each is a module of this folder with a `KERNEL`. They load numba, so they are imported on first use.
KERNELS = ("gaussian", "triangle", "triangle_flanks", "brune")


@cache
def extension_kernels() -> dict[str, Kernel]:
    """The kernels of other installed packages. A broken one is left out with a warning."""
    found = load_extensions(GROUP, Kernel)
    for name in sorted(found.keys() & set(KERNELS)):
        warn_of_extension(name, GROUP, ValueError("a built-in kernel has this name"))
        del found[name]
    return found


def has_kernel(name: object) -> bool:
    """Whether a kernel of that name is built in or installed."""
    return isinstance(name, str) and (name in KERNELS or name in extension_kernels())


def require_kernel(name: object) -> None:
    """Raise ParameterError unless there is a kernel of that name."""
    if not has_kernel(name):
        raise ParameterError(
            f"kernel must be one of {', '.join([*KERNELS, *extension_kernels()])}, not {name!r}. "
            "If it comes from another package, install that package."
        )


def load_kernel(name: str) -> Kernel:
    """The kernel of that name. Raises ParameterError if there is none."""
    require_kernel(name)
    kernel: Kernel = (
        import_module(f".{name}", __package__).KERNEL if name in KERNELS else extension_kernels()[name]
    )
    return kernel
