"""What a user can say to settle what a file leaves open."""

import math
from dataclasses import dataclass

from stfdb.transforms.errors import ParameterError

from .parsing.units import nm_s_per, seconds_per


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Options of reading. None leaves the matter to the file.

    Only `catalog` and `encoding` apply to formats that fix their own columns and units.
    """

    catalog: str | None = None  # else the format's own catalog, or "user"
    units: str | None = None  # of moment rate: "Nm/s", "dyne-cm/s", or a multiple such as "1e18 Nm/s"
    time_units: str | None = None  # "s", "ms", "us", "min", "h" or "d"
    time_column: str | None = None  # a column's name, or its number from 1
    rate_column: str | None = None
    dt_s: float | None = None  # the time step of a table without a time column
    decimal: str | None = None  # a table's decimal mark, "." or ","; the other then groups thousands
    encoding: str | None = None  # of text that is neither UTF-8 nor UTF-16 or 32; else Windows-1252
    moment_nm: float | None = None  # the curve is scaled to this moment, in N m
    mw: float | None = None  # or to this moment magnitude
    time_origin: str | float | None = None  # "onset", "first", or the time in s that becomes 0
    id_column: str | None = None  # the column that tells a table's STFs apart
    select: str | None = None  # of a file's several STFs, the only one to read
    name: str | None = None  # stands for the file's name in `stf_id`

    def __post_init__(self) -> None:
        if self.units is not None and nm_s_per(self.units) is None:
            raise ParameterError(
                f"--units {self.units!r} is not a unit of moment rate. "
                "Use Nm/s, dyne-cm/s, or a multiple such as '1e18 Nm/s'."
            )
        if self.time_units is not None and seconds_per(self.time_units) is None:
            raise ParameterError(f"--time-units {self.time_units!r} is not one of s, ms, us, min, h and d.")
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
