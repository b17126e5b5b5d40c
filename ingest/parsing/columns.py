"""Which columns of a user's table hold time and moment rate, and in what units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stfdb.transforms.stf import Floats

from ..curves import checked_record, in_si_units
from ..files.document import Document
from ..options import ReadOptions
from ..records import StfRecord
from .numbers import quoted
from .units import nm_s_per, seconds_per

_TIME = re.compile(
    r"(?:elapsed |relative |rel )?(?:times?|t|temps|tiempo|tempo|zeit)(?: (?:since|after|from) origin)?"
    r"|seconds|secs?"
)
_RATE = re.compile(
    r"(?:seismic )?(?:moment|mom|m0|mo|m) ?(?:release )?(?:rate|dot)(?: function)?"
    r"|rates?|stf|mrf?|dm[0o]? ?/? ?dt|source time function"
)
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_BRACKETS = re.compile(r"[(\[](.*)[)\]]")


@dataclass(frozen=True)
class Heading:
    """A column's heading: as written, and split into a plain name and a unit."""

    written: str
    name: str
    unit: str | None

    @classmethod
    def of(cls, written: str) -> "Heading":
        """Split "Time (s)", "rate [dyne-cm/s]", "moment_rate_nm_s" or "time in ms"."""
        written = " ".join(written[:200].translate(_WIDE_BRACKETS).split())
        if brackets := _BRACKETS.search(written):
            unit = brackets[1].strip()
            if unit.lower() != "t":
                return cls(written, _plain(written[: brackets.start()]), unit or None)
            return cls(written, _plain(written[: brackets.start()]), None)
        for gap in re.finditer(r"^|[\s_,/.]+(?:in[\s_]+)?", written):
            unit = written[gap.end() :]
            if nm_s_per(unit) or seconds_per(unit):
                return cls(written, _plain(written[: gap.start()]), unit)
        return cls(written, _plain(written), None)

    @property
    def is_time(self) -> bool:
        return bool(_TIME.fullmatch(self.name) or (not self.name and seconds_per(self.unit or "")))

    @property
    def is_rate(self) -> bool:
        return bool(_RATE.fullmatch(self.name))

    @property
    def has_rate_unit(self) -> bool:
        return bool(
            self.unit and nm_s_per(self.unit) and re.search(r"(?i)s(ec(ond)?)?\W*[-⁻]?[1¹]?\W*$", self.unit)
        )


def _plain(name: str) -> str:
    return " ".join(re.sub(r"[_.,:-]", " ", name).casefold().split())


def choose_columns(
    document: Document, headings: Sequence[Heading], numeric: Sequence[int], options: ReadOptions
) -> tuple[int | None, int]:
    """The indices of time (None if `dt_s` stands for it) and moment rate. `numeric` lists the candidates."""
    listing = ", ".join(
        f"{i + 1} {quoted(h.written)}" if h.written else f"{i + 1}" for i, h in enumerate(headings[:12])
    )

    def pick(flag: str, given: str | None, *candidates: list[int]) -> int | None:
        if given is None:
            found = next((indices for indices in candidates if indices), [])
        else:
            found = (
                [i for i, h in enumerate(headings) if h.written == given.strip()]
                or [i for i, h in enumerate(headings) if _plain(given) in (_plain(h.written), h.name or None)]
                or [i for i in range(len(headings)) if str(i + 1) == given.strip()]
            )
            if not found:
                raise document.error(f"{flag} {given!r} is not a column. The columns are {listing}.")
        if len(found) > 1:
            raise document.error(
                f"several columns could be meant. Choose with {flag}; the columns are {listing}."
            )
        return found[0] if found else None

    time = pick("--time-column", options.time_column, [i for i, h in enumerate(headings) if h.is_time])
    others = [i for i in range(len(headings)) if i != time]
    rate = pick(
        "--rate-column",
        options.rate_column,
        [i for i in others if headings[i].is_rate],
        [i for i in others if headings[i].has_rate_unit],
    )
    rest = [i for i in numeric if i not in (time, rate)]
    if time is None and rate is None and len(rest) in (1, 2):
        time, rate = rest[0] if len(rest) == 2 else None, rest[-1]
    elif rate is None and len(rest) == 1:
        rate = rest[0]
    elif time is None and len(rest) == 1 and options.dt_s is None:
        time = rest[0]
    if rate is None and not rest:
        raise document.error(f"the table has no column of moment rate; its columns are {listing}.")
    if rate is None or (time is None and rest and rest != [rate] and options.dt_s is None):
        flags = " and ".join(
            flag for flag, i in (("--time-column", time), ("--rate-column", rate)) if i is None
        )
        raise document.error(
            f"cannot tell which columns hold time and moment rate. Give {flags}; the columns are {listing}."
        )
    if time is None and options.dt_s is None:
        raise document.error("the table has no time column. Add one, or give the time step with --dt-s.")
    return time, rate


def table_record(
    document: Document,
    format: str,
    options: ReadOptions,
    time: Floats | None,
    rate: Floats,
    *,
    time_unit: str | None,
    rate_unit: str | None,
    lines: Sequence[int] | None = None,
) -> StfRecord:
    """The record of a table's two columns, given the units that the file states for them."""
    if time is None:
        time_s = np.arange(len(rate), dtype=np.float64) * (options.dt_s or 0)
    else:
        stated, given = seconds_per(time_unit or ""), seconds_per(options.time_units or "")
        if stated and given and stated != given:
            raise document.error(
                f"the file gives time in {time_unit!r}, but --time-units says {options.time_units!r}. "
                "Correct one of them."
            )
        if time_unit and not (stated or given):
            raise document.error(
                f"{time_unit!r} is not a known unit of time. Give --time-units s, ms or min."
            )
        time_s = time * (stated or given or 1)
    record = checked_record(
        document.source_file,
        time_s,
        rate,
        catalog=options.catalog or "user",
        name=document.stem,
        lines=lines,
        sources=(document.source(format),),
    )
    return in_si_units(record, document.source_file, rate_unit, options.units)
