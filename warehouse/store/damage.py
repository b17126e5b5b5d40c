"""Find the files that are not as the manifest recorded them."""

from pathlib import Path

from .manifest import Manifest, Part, file_sha256


def damaged_parts(root: Path, manifest: Manifest) -> dict[Part, str]:
    """Each damaged part, with what is wrong with it."""
    faults = {part: _fault(root / part.path, part) for part in manifest.parts}
    return {part: fault for part, fault in faults.items() if fault}


def _fault(path: Path, part: Part) -> str | None:
    try:
        if (size := path.stat().st_size) != part.bytes:
            return f"has {size:,} bytes, not the {part.bytes:,} that were written"
        return None if file_sha256(path) == part.sha256 else "has changed since it was written"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"
