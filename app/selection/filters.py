"""What an STF must satisfy to be selected: as SQL and in words."""

from dataclasses import dataclass
from datetime import date

from ..runtime.cache import literal
from .area import Area

Range = tuple[float | None, float | None]  # an end that is None is open
_OPEN: Range = (None, None)
_COLUMNS = """stf_id, name, origin_date, region, mw, depth_km, mechanism, setting, duration_s,
    n_subevents, latitude, longitude"""


@dataclass(frozen=True)
class Filters:
    """The filters of one selection. STFs that are picked by hand take the place of all the others."""

    picked: tuple[str, ...] = ()  # ids
    search: str = ""
    catalogs: tuple[str, ...] = ()  # none: each earthquake once, by its preferred STF
    mw: Range = _OPEN
    depth_km: Range = _OPEN
    n_subevents: Range = _OPEN
    mechanisms: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    area: Area | None = None
    since: date | None = None
    until: date | None = None

    @property
    def noun(self) -> str:
        """What a row of the selection is."""
        return "STF" if self.catalogs or self.picked else "earthquake"

    @property
    def way_out(self) -> str:
        """What to do if nothing passes."""
        if self == Filters():
            return "Synthetic and simulated STFs belong to no earthquake, so choose their catalog."
        return "Widen or clear them."

    def query(self, found: str) -> str:
        """The SQL, written to be read and edited. `found` is the list of the search's event ids."""
        return (
            f"SELECT {_COLUMNS}\nFROM stfs\nLEFT JOIN (SELECT event_id, name FROM events) USING (event_id)\n"
            "WHERE " + "\n    AND ".join(self._conditions(found)) + "\nORDER BY mw DESC, stf_id"
        )

    def __str__(self) -> str:
        """Such as `“chile”, Mw from 7, reverse`."""
        if self.picked:
            return "picked by hand"
        parts = [
            self.search and f"“{self.search}”",
            " or ".join(self.settings).replace("_", " "),
            " or ".join(self.mechanisms),
            _between("Mw {}", *self.mw),
            _between("{} km deep", *self.depth_km),
            _between("{} subevents", *self.n_subevents),
            _between("{}", self.since, self.until),
            self.area and "in an area of the map",
            " or ".join(self.catalogs),
        ]
        return ", ".join(part for part in parts if part) or "the whole catalog"

    def _conditions(self, found: str) -> list[str]:
        if self.picked:
            return [_is_in("stf_id", self.picked)]
        preferred = "stf_id IN (SELECT preferred_stf_id FROM events)"
        conditions = [_is_in("catalog", self.catalogs) if self.catalogs else preferred]
        for column in ("mw", "depth_km", "n_subevents"):
            ends = zip((">=", "<="), getattr(self, column), strict=True)
            conditions += [f"{column} {sign} {end:g}" for sign, end in ends if end is not None]
        days = ((">=", self.since), ("<=", self.until))
        conditions += [f"origin_date {sign} DATE '{day}'" for sign, day in days if day]
        classes = {"mechanism": self.mechanisms, "setting": self.settings}
        conditions += [_is_in(column, names) for column, names in classes.items() if names]
        if self.area:
            conditions.append(self.area.condition())
        if self.search:
            fits = f"event_id IN (SELECT unnest({found}::VARCHAR[]))"
            # Synthetic and simulated STFs belong to no earthquake, and are searched by their ids.
            by_id = f"event_id IS NULL AND contains(lower(stf_id), lower({literal(self.search)}))"
            conditions.append(f"({fits}\n        OR {by_id})" if self.catalogs else fits)
        return conditions


def _is_in(column: str, values: tuple[str, ...]) -> str:
    return f"{column} IN ({', '.join(map(literal, values))})"


def _between(template: str, low: float | date | None, high: float | date | None) -> str:
    start, end = (f"{each:g}" if isinstance(each, float) else str(each) for each in (low, high))
    if low is None:
        return "" if high is None else template.format(f"up to {end}")
    return template.format(f"from {start}" if high is None else f"{start} to {end}")
