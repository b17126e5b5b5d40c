"""The one way to write quantities for people: in messages, on pages, in captions and in reprs.

Each function gives a dash for an unknown value (None or NaN).
"""

import math
from datetime import UTC, date, datetime

UNKNOWN = "–"

# Each unit serves from the duration beside it up to the next one's.
_TIME_UNITS = (
    ("ns", 1e-9, 0.0),
    ("µs", 1e-6, 1e-6),
    ("ms", 1e-3, 1e-3),
    ("s", 1.0, 0.1),
    ("h", 3600.0, 7200.0),
    ("days", 86400.0, 2 * 86400.0),
    ("years", 365.25 * 86400.0, 730 * 86400.0),
)


def quantity(value: float | None, unit: str = "") -> str:
    """A value to three significant digits, with a power of ten only where it is very large or small.

    >>> quantity(0.031416, "Hz"), quantity(1234.5, "km"), quantity(2.5e-6), quantity(None, "MPa")
    ('0.0314 Hz', '1,230 km', '2.5e-6', '–')
    """
    if value is None or not math.isfinite(value):
        return UNKNOWN
    rounded = float(f"{value:.3g}")
    if rounded == 0 or 1e-3 <= abs(rounded) < 1e6:
        return f"{rounded:,g} {unit}".strip()
    digits, _, exponent = f"{value:.2e}".partition("e")
    return f"{float(digits):g}e{int(exponent)} {unit}".strip()


def moment(moment_nm: float | None) -> str:
    """A seismic moment.

    >>> moment(5.312e22)
    '5.31e22 N m'
    """
    return quantity(moment_nm, "N m")


def magnitude(mw: float | None) -> str:
    """A moment magnitude, to two decimals.

    >>> magnitude(9.083), magnitude(None)
    ('Mw 9.08', 'Mw –')
    """
    return f"Mw {UNKNOWN if mw is None or not math.isfinite(mw) else f'{mw:z.2f}'}"


def time_unit(seconds: float) -> tuple[str, float]:
    """The unit that suits a duration, and its length in seconds: for the axis of a chart.

    >>> time_unit(0.02), time_unit(600), time_unit(3e6)
    (('ms', 0.001), ('s', 1.0), ('days', 86400.0))
    """
    size_s = abs(seconds) if seconds and math.isfinite(seconds) else 1.0
    return next((name, unit_s) for name, unit_s, from_s in reversed(_TIME_UNITS) if size_s >= from_s)


def duration(seconds: float | None) -> str:
    """A duration, or a time since the origin, in the unit that suits it.

    >>> duration(22.46), duration(0.15), duration(4.2e-6), duration(38 * 86400)
    ('22.5 s', '0.15 s', '4.2 µs', '38 days')
    """
    if seconds is None:
        return UNKNOWN
    name, unit_s = time_unit(seconds)
    return quantity(seconds / unit_s, name)


def when(time: datetime | date | None) -> str:
    """An origin time to the second, or a date alone. A time without a zone is in UTC.

    >>> when(datetime(2011, 3, 11, 5, 46, 23, 400_000)), when(date(1995, 1, 16))
    ('2011-03-11 05:46:23 UTC', '1995-01-16')
    """
    if isinstance(time, datetime):
        return f"{time.astimezone(UTC) if time.tzinfo else time:%Y-%m-%d %H:%M:%S} UTC"
    return UNKNOWN if time is None else time.isoformat()


def counted(count: int, noun: str) -> str:
    """A count with its noun, for nouns whose plural ends in s.

    >>> counted(1, "row"), counted(1200, "STF")
    ('1 row', '1,200 STFs')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
