"""What other packages add through entry points: readers, pulse shapes and derived tables."""

import warnings
from typing import TypeVar

Extension = TypeVar("Extension")


class ExtensionWarning(UserWarning):
    """Another package's addition to stfdb is broken, and is left out."""


def load_extensions(group: str, kind: type[Extension]) -> dict[str, Extension]:
    """The objects that installed packages list in an entry-point group, by the entry points' names.

    One that cannot be imported, is not a `kind` or repeats a name is left out with an ExtensionWarning.
    Scanning the installed packages takes some milliseconds, so callers keep the result.
    """
    from importlib.metadata import entry_points

    found: dict[str, Extension] = {}
    for entry in sorted(entry_points(group=group), key=lambda entry: (entry.name, entry.value)):
        try:
            extension = entry.load()
            if not isinstance(extension, kind):
                raise TypeError(f"it is a {type(extension).__name__}, not a {kind.__name__}")
            if found.setdefault(entry.name, extension) is not extension:
                raise ValueError("another extension has this name")
        except (Exception, SystemExit) as error:
            warn_of_extension(f"{entry.name} ({entry.value})", group, error)
    return found


def warn_of_extension(name: str, group: str, error: BaseException) -> None:
    """Say that an extension failed, and why."""
    message = f"The extension {name} of {group} is left out: {type(error).__name__}: {error}"
    warnings.warn(message, ExtensionWarning, stacklevel=2)
