"""A table as the rules for columns and units see it, whether it came from text or from a container."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from stfdb.transforms.stf import Floats

from .headings import Heading

Array = NDArray[Any]


class Column(NamedTuple):
    """A column's numbers. A cell without one is NaN, and `faults` says by its row what is wrong with it."""

    values: Floats
    faults: Mapping[int, str] = {}  # a blank cell is MISSING


MISSING = "is missing. Mend or remove the line."
BLANKS = ("", "na", "n/a", "#n/a", "null", "none", "-", "--")  # what programs write for no value


class Table(Protocol):
    """Columns of equal length under their headings, with the text that stands around them."""

    headings: list[Heading]
    numeric: list[int]  # the columns that hold numbers
    notes: list[str]
    lines: Sequence[int] | None  # of each row, if the table is text

    def numbers(self, columns: Sequence[int]) -> list[Column]:
        """These columns as numbers, all with one decimal mark."""

    def texts(self, column: int) -> list[str]:
        """A column as text."""


@dataclass(eq=False)
class ArrayTable:
    """A table whose columns are arrays."""

    headings: list[Heading]
    arrays: list[Array]
    notes: list[str] = field(default_factory=list)
    lines: Sequence[int] | None = None

    def __post_init__(self) -> None:
        for i, array in enumerate(self.arrays):
            if array.dtype.kind == "m" and np.datetime_data(array.dtype)[0] not in ("Y", "M", "generic"):
                self.arrays[i] = array / np.timedelta64(1, "s")
                self.headings[i] = Heading(self.headings[i].written, self.headings[i].label, "s")
        self.numeric = [i for i, array in enumerate(self.arrays) if array.dtype.kind in "fiu"]

    def numbers(self, columns: Sequence[int]) -> list[Column]:
        return [self._numbers(i) for i in columns]

    def texts(self, column: int) -> list[str]:
        return [as_text(value) for value in self.arrays[column].tolist()]

    def _numbers(self, column: int) -> Column:
        array = self.arrays[column]
        if column in self.numeric:
            return Column(array.astype(np.float64))
        kind = {"M": "dates", "c": "complex values", "b": "truth values"}.get(array.dtype.kind, "text")
        fault = (
            f"column holds {kind}, not numbers. Give time in seconds since the origin, and rates as numbers."
        )
        return Column(np.full(len(array), np.nan), dict.fromkeys(range(len(array)), fault))


def is_pulse(values: Floats) -> bool:
    """Whether a column starts and ends far below its peak, as an STF does and a column of time cannot."""
    known = values[np.isfinite(values)]
    return len(known) > 2 and bool(max(abs(known[0]), abs(known[-1]), -known.min()) < 0.3 * known.max())


def as_text(value: object) -> str:
    """A cell as text: empty if it has no value, and a whole number without ".0"."""
    if isinstance(value, bytes):
        return value.decode(errors="replace").strip(" \0")
    if isinstance(value, float):
        return "" if value != value else repr(value).removesuffix(".0")
    return "" if value is None else str(value).strip()
