"""One of the selections that are compared."""

from typing import NamedTuple

from ...selection.selected import Selection


class Side(NamedTuple):
    """A selection with its letter and its colour."""

    name: str
    colour: str
    selection: Selection

    @property
    def label(self) -> str:
        """Such as `A: interface, Mw from 7`."""
        return f"{self.name}: {self.selection.filters}"
