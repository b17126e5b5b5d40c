"""Names that users choose, and suggestions for names that they mistype."""

import difflib
import os
import re
from collections.abc import Iterable

from .errors import NotFoundError, WarehouseError

PathLike = str | os.PathLike[str]

SYNTHETIC = "synthetic"
_NAME = re.compile(r"\w[\w.+-]*")
_MAX_NAME_BYTES = 120


def check_name(kind: str, name: str) -> str:
    """Refuse a name that could not be a partition's folder or the first part of an id."""
    if not _NAME.fullmatch(name) or name.upper() == "NULL" or len(name.encode()) > _MAX_NAME_BYTES:
        raise WarehouseError(
            f"{name!r} cannot name a {kind}. Use up to {_MAX_NAME_BYTES} letters, digits and _ . + - "
            "and start with a letter or a digit."
        )
    return name


def not_found(kind: str, name: str, known: Iterable[str]) -> NotFoundError:
    """The error for an unknown name, with the nearest known ones."""
    names = sorted(known)
    if near := difflib.get_close_matches(name, names):
        hint = f"Did you mean {' or '.join(near)}?"
    elif names:
        hint = f"There are: {', '.join(names[:10])}{', ...' if len(names) > 10 else '.'}"
    else:
        hint = "The warehouse holds none."
    return NotFoundError(f"There is no {kind} {name!r}. {hint}")
