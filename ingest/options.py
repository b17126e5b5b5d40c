"""What a user can say to settle what a file leaves open."""

import math
from dataclasses import dataclass

from stfdb.transforms.errors import ParameterError

from .parsing.numbers import number
from .parsing.units import kind_of
from .sense import MAX_MOMENT_NM


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Options of reading. None leaves the matter to the file.

    Formats that fix their own columns and units ignore the options for those.
    """

    catalog: str | None = None  # else the format's own catalog, or "user"
    units: str | None = None  # such as "dyne-cm/s" or "1e18 Nm/s"; "Nm" for cumulative moment; "relative"
    time_units: str | None = None  # from "ns" to "years"
    time_column: str | None = None  # a column's name, or its number from 1
    rate_column: str | None = None  # likewise; or several between commas, or "all"
    dt_s: float | None = None  # the time step of a table without a time column
    decimal: str | None = None  # a table's decimal mark, "." or ","; the other then groups thousands
    encoding: str | None = None  # of text that is neither UTF-8 nor UTF-16 or 32; else Windows-1252
    moment_nm: float | None = None  # the curve is scaled to this moment, in N m
    mw: float | None = None  # or to this moment magnitude
    time_origin: str | float | None = None  # "onset", "first", or the time in s that becomes 0
    id_column: str | None = None  # the column that tells a table's STFs apart
    select: str | None = None  # of a file's several STFs, the only one to read
    name: str | None = None  # stands for a single file's name in `stf_id`

    def __post_init__(self) -> None:
        if self.units is not None and kind_of(self.units) not in ("rate", "moment", "relative"):
            raise ParameterError(
                f"--units {self.units!r} is not a unit of moment rate. Use Nm/s, dyne-cm/s, a multiple such "
                f"as '1e18 Nm/s', Nm for cumulative moment, or relative."
            )
        if self.time_units is not None and kind_of(self.time_units) != "time":
            raise ParameterError(
                f"--time-units {self.time_units!r} is not a unit of time, such as us, ms, s, min, h, days or "
                f"years."
            )
        if self.moment_nm is not None and self.mw is not None:
            raise ParameterError("--moment-nm and --mw both give the size. Leave one of them out.")
        if self.moment_nm is not None and not 1e-15 <= self.moment_nm <= MAX_MOMENT_NM:
            raise ParameterError(f"--moment-nm must be from 1e-15 to 1e24 N m, not {self.moment_nm:g}.")
        if self.mw is not None and not -15 <= self.mw <= 9.9:
            raise ParameterError(f"--mw must be a magnitude from -15 to 9.9, not {self.mw:g}.")
        if self.time_origin not in (None, "onset", "first"):
            seconds = number(str(self.time_origin))
            if seconds is None or not math.isfinite(seconds):
                raise ParameterError(
                    f"--time-origin must be onset, first or a time in seconds, not {self.time_origin!r}."
                )
            object.__setattr__(self, "time_origin", seconds)
        if self.name is not None and not (self.name.strip() and self.name.isprintable()):
            raise ParameterError(f"--name must be printable text, not {self.name!r}.")
        for column in ("time_column", "rate_column", "id_column", "select"):
            if getattr(self, column) is not None:
                object.__setattr__(self, column, str(getattr(self, column)))
        if self.dt_s is not None and not 0 < self.dt_s < math.inf:
            raise ParameterError(f"--dt-s must be a positive number of seconds, not {self.dt_s}.")
        if self.decimal not in (None, ".", ","):
            raise ParameterError(f"--decimal must be '.' or ',', not {self.decimal!r}.")
        if self.encoding is not None:
            try:
                b"0000".decode(self.encoding, "replace")
            except (LookupError, ValueError):
                raise ParameterError(
                    f"--encoding {self.encoding!r} is not a text encoding. Try cp1252 or shift_jis."
                ) from None

    def selects(self, name: str) -> bool:
        """Whether `select` is unset, or is this whole name or the label at its end."""
        return self.select is None or f"_{name}".endswith(f"_{self.select}")
