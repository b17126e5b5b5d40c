"""Which columns of a table hold time, moment rate and the ids of its STFs."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..errors import ReadError
from ..options import ReadOptions
from .headings import MOMENT_MENTION, Heading, plain
from .numbers import quoted
from .units import kind_of

_EVENT_ID = re.compile(
    r"(?:event|ev|evt|earthquake|eq|quake|stf|source|simulation|run) ?(?:id|name|no|number|index)|event|evid"
    r"|earthquake|id"
)
_OTHER_ID = re.compile(
    r"(?:station|sta|model|trace|channel|phase|component|run|egf|case)(?: ?(?:id|name|code))?|name|label"
)
_NOT_TIME = re.compile(
    r"f|freq|frequency|period|dist|distance|depth|azimuth|lat|latitude|lon|longitude|mw|magnitude"
)
# Such as "lbf ft/s", but not "m/s".
_LIKE_A_RATE_UNIT = re.compile(rf"\w[ .*·-]\w+ ?/ ?s|(?=.*/).*{MOMENT_MENTION}")
_DESCRIBING = re.compile(r"(?:\w+ ){0,2}units?|scale(?: factor)?|dt|sampling rate")


@dataclass(frozen=True)
class Pair:
    """The columns of one curve. Without a column of time, the rows are evenly spaced."""

    time: int | None
    rate: int


class Columns:
    """The choice among a table's columns.

    `holds_pulse` tells whether a column's values look like an STF, and `refuse` makes the error for a table
    that leaves the choice open.
    """

    def __init__(
        self,
        headings: Sequence[Heading],
        numeric: Sequence[int],
        options: ReadOptions,
        holds_pulse: Callable[[int], bool],
        refuse: Callable[[str], ReadError],
    ) -> None:
        self._holds_pulse = holds_pulse
        self.headings, self._options, self._refuse = headings, options, refuse
        self.given_ids = self._given("--id-column", options.id_column)
        self.event_ids = self._where(lambda h: not h.unit and bool(_EVENT_ID.fullmatch(h.name)))
        self.other_ids = self._where(lambda h: not h.unit and bool(_OTHER_ID.fullmatch(h.name)))
        self.describing = self._where(lambda h: bool(_DESCRIBING.fullmatch(h.name)))
        self.texts = [i for i in range(len(headings)) if i not in (*numeric, *self.describing)]
        self.candidates = [
            i
            for i in numeric
            if i not in (*self.given_ids, *self.event_ids, *self.other_ids, *self.describing)
        ]

    def pairs(self, *, has_step: bool, has_common_unit: bool) -> list[Pair]:
        """A pair of columns for each curve. A time step and a unit for all columns may stand elsewhere."""
        options = self._options
        if options.time_column is None and options.rate_column is None and (pairs := self._side_by_side()):
            return pairs
        time = self._time()
        rest = [i for i in self.candidates if i != time and not self.headings[i].is_index]
        if options.rate_column == "all" and not self._find("all"):
            if time is None and not has_step and rest:
                time = rest.pop(0)
            rates = rest
        else:
            rates = self._given("--rate-column", options.rate_column) or self._rates(
                time, rest, has_common_unit
            )
        rest = [i for i in rest if i not in rates]
        if not rates and rest and len(rest) <= (2 if time is None else 1):
            rates = [rest.pop()]
        if not rates and not rest:
            raise self._refuse(f"the table has no column of moment rate; its columns are {self.listing}.")
        if time is None and rates:
            counters = [i for i in self.candidates if self.headings[i].is_index and i not in rates]
            could_be_time = [i for i in rest if self._could_be_time(self.headings[i])]
            if len(rest) == 1 and could_be_time and not (has_step and self.headings[rates[0]].written):
                time = rest[0]
            elif counters and (has_step or not could_be_time):
                time = counters[0]
        if not rates or (time is None and rest and not has_step):
            flags = ["--time-column"] * (time is None) + ["--rate-column (all, if each is an STF)"] * (
                not rates
            )
            raise self._refuse(
                f"cannot tell which columns hold time and moment rate. Give {' and '.join(flags)}; "
                f"the columns are {self.listing}."
            )
        return [Pair(time, rate) for rate in rates]

    @property
    def listing(self) -> str:
        return ", ".join(self.describe(i, with_number=True) for i in range(len(self.headings))[:12])

    def describe(self, column: int, *, with_number: bool = False) -> str:
        """A column as a message names it."""
        written = self.headings[column].written
        return f"{f'{column + 1} ' * with_number}{quoted(written)}" if written else str(column + 1)

    def _where(self, test: Callable[[Heading], bool]) -> list[int]:
        return [i for i, heading in enumerate(self.headings) if test(heading)]

    def _find(self, text: str) -> list[int]:
        return (
            self._where(lambda h: text in (h.written, h.label or None))
            or self._where(lambda h: plain(text) in (plain(h.written) or None, h.name or None))
            or [i for i in range(len(self.headings)) if str(i + 1) == text]
        )

    def _given(self, flag: str, given: str | None) -> list[int]:
        """The columns that an option names: one, or several between commas."""
        columns = []
        for text in [] if given is None else [given] if self._find(given.strip()) else given.split(","):
            if not (found := self._find(text.strip())):
                raise self._refuse(f"{flag} {given!r} is not a column. The columns are {self.listing}.")
            columns += self._single(flag, found)
        return list(dict.fromkeys(columns))

    def _single(self, flag: str, found: list[int]) -> list[int]:
        if len(found) > 1:
            raise self._refuse(
                f"several columns could be meant. Choose with {flag}; the columns are {self.listing}."
            )
        return found

    def _time(self) -> int | None:
        found = (
            self._given("--time-column", self._options.time_column)
            or self._where(lambda h: h.is_time and bool(h.name))
            or self._where(lambda h: h.is_time)
            or self._where(lambda h: kind_of(h.unit) == "time" and not h.quantity)
        )
        found = [i for i in found if i in self.candidates] or found  # a remark may speak of time too
        return next(iter(self._single("--time-column", found)), None)

    def _rates(self, time: int | None, rest: list[int], has_common_unit: bool) -> list[int]:
        """The column that is named as the rate, or else all that hold one STF each."""
        headings = self.headings
        curves = [i for i in rest if not headings[i].is_error_bar]
        if named := [i for i, h in enumerate(headings) if h.is_rate and not h.is_error_bar and i != time]:
            # "STF (P)" and "STF (S)" are of one kind.
            kinds = {(headings[i].name, headings[i].unit) for i in named}
            return named if len(kinds) == 1 else self._single("--rate-column", named)
        tests: tuple[Callable[[Heading], bool], ...] = (
            lambda h: h.has_rate_unit or bool(_LIKE_A_RATE_UNIT.search(h.unit or "")),
            lambda h: h.quantity == "moment",
            lambda h: kind_of(h.unit) in ("moment", "relative") or h.quantity is not None,
        )
        for test in tests:
            if found := [i for i in curves if test(headings[i])]:
                families = {_family(headings[i]) for i in found} - {""}
                return [i for i in curves if i in found or _family(headings[i]) in families]
        families = {_family(headings[i]) for i in curves}
        is_wide = time is not None and all(headings[i].label for i in curves)
        are_alike = has_common_unit or len(families) == 1
        return curves if is_wide and (are_alike or all(map(self._holds_pulse, curves))) else []

    def _side_by_side(self) -> list[Pair]:
        """Curves that each have their own column of time: one with the same tag, or the one to their left."""
        headings = self.headings
        times = [i for i in self.candidates if headings[i].is_some_time]
        rates = [i for i in self.candidates if i not in times]
        if not 2 <= len(times) == len(rates):
            return []
        if len({(kind_of(headings[i].unit), headings[i].quantity) for i in rates}) > 1:
            return []
        by_tag = {headings[i].tag: i for i in times}
        if sorted(by_tag) == sorted(headings[i].tag for i in rates):
            return [Pair(by_tag[headings[i].tag], i) for i in rates]
        return list(map(Pair, times, rates)) if times == self.candidates[::2] else []

    @staticmethod
    def _could_be_time(heading: Heading) -> bool:
        return not (heading.quantity or heading.is_error_bar or _NOT_TIME.fullmatch(heading.name))


def _family(heading: Heading) -> str:
    """What the names "ev1" and "ev2" have in common."""
    return re.sub(r"\d+", "0", heading.name)
