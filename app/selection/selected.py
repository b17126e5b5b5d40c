"""The STFs that pass some filters, with the SQL and the Python that get the same rows."""

from dataclasses import dataclass
from functools import lru_cache

import polars as pl

from stfdb.transforms import wording

from ..runtime.cache import Snapshot, literal
from .filters import Filters


@dataclass(frozen=True, eq=False)
class Selection:
    """The rows that pass the filters, from the largest magnitude down."""

    held: Snapshot
    filters: Filters
    query: str  # it stands alone: the ids that the search found are written into it
    rows: pl.DataFrame

    @property
    def counted(self) -> str:
        """Such as `25 earthquakes`."""
        return wording.counted(len(self.rows), self.filters.noun)

    def python(self, *then: str) -> str:
        """A script that gets the rows as `selected`, and goes on with these lines."""
        sql = self.filters.query("$found").replace("\\", "\\\\").replace('"', '\\"').replace("\r", "\\r")
        search = [f'found = db.find({self.filters.search!r})["event_id"].to_list()']
        lines = [
            "import stfdb\n",
            f"db = stfdb.open({str(self.held.db.path)!r})",
            *(search if self.filters.search else []),
            f'query = """\n{sql}\n"""',
            'selected = db.sql(query, {"found": found})'
            if self.filters.search
            else "selected = db.sql(query)",
            *then,
        ]
        return "\n".join(lines)


@lru_cache(maxsize=16)
def select(held: Snapshot, filters: Filters) -> Selection:
    """The selection that the filters make of a warehouse."""
    found = held.find(filters.search)["event_id"].to_list() if filters.search else []
    query = filters.query(f"[{', '.join(map(literal, found))}]")
    return Selection(held, filters, query, held.db.sql(query))
