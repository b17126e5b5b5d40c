"""The curve in an ObsPy trace, with what its SAC header says about the unit and the earthquake."""

from collections.abc import Mapping
from datetime import UTC, datetime, timedelta
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from .account import Fact
from .parsing.headings import Heading
from .parsing.origins import signed_degrees
from .parsing.units import agreed, kind_of
from .records import Curve, Origin

_DEPTHS_KM = (-10, 800)  # from the highest mountain to below the deepest earthquake
_CLOCK = {"nzjday": (1, 366), "nzhour": (0, 23), "nzmin": (0, 59), "nzsec": (0, 60), "nzmsec": (0, 999)}
_TEXT_FIELDS = ("kuser0", "kuser1", "kuser2", "kinst", "kcmpnm")


class _Stats(Protocol):
    @property
    def delta(self) -> float: ...
    def get(self, key: str, default: Mapping[str, object], /) -> Mapping[str, object]: ...


class Trace(Protocol):
    """What is used of an `obspy.Trace`."""

    @property
    def id(self) -> str: ...
    @property
    def data(self) -> ArrayLike: ...
    @property
    def stats(self) -> _Stats: ...


def trace_curve(trace: Trace, label: str | None = None) -> Curve:
    """The curve of a trace. Time counts from the first sample, or from the origin in a SAC header."""
    header = _SacHeader(trace.stats.get("sac", {}))
    step_s, stored_s = trace.stats.delta, header.number("delta")
    if stored_s and abs(stored_s - step_s) < 1e-6:  # ObsPy rounds SAC's step to microseconds
        step_s = stored_s
    begin_s, origin_s = header.number("b"), header.number("o")
    if origin_s is None:
        header.facts.append(
            Fact("time origin", "the reference time" if begin_s else "the first sample", "assumed")
        )
    time_s = (begin_s or 0) - (origin_s or 0) + step_s * np.arange(np.size(trace.data), dtype=np.float64)
    rate_unit, origin = header.unit(), header.origin()
    return Curve(
        time_s,
        trace.data,
        "s",
        rate_unit,
        label,
        origin,
        flags=tuple(header.flags),
        facts=tuple(header.facts),
        warnings=tuple(header.warnings),
    )


class _SacHeader:
    """A SAC header's values. What is doubtful about them collects in `flags`, `facts` and `warnings`."""

    def __init__(self, fields: Mapping[str, object]) -> None:
        self._fields = fields
        self.flags: list[str] = []
        self.facts = [Fact("time unit", "s", "stated")]
        self.warnings: list[str] = []

    def number(self, key: str, limit: float = 1e10) -> float | None:
        """A value as its shortest decimal, or None if it is unset or beyond ±limit."""
        value = self._fields.get(key)
        if not isinstance(value, int | float | np.number):
            return None
        number = float(str(value))
        return number if number != -12345 and abs(number) <= limit else None

    def unit(self) -> str | None:
        """The unit in the text fields, which are so short that a factor may have its own."""
        texts = [str(self._fields.get(key, "")).strip() for key in _TEXT_FIELDS]
        texts = [
            text
            for text in texts
            if kind_of(text) in ("rate", "moment", "relative")
            or (kind_of(Heading.of(text).unit) in ("rate", "factor"))
            or text.lower().endswith("/s")
        ]
        if (scale := self.number("scale", np.inf)) not in (None, 0, 1):
            self.warnings.append(
                f"The SAC header's scale of {scale:g} is not applied, as SAC itself ignores it."
            )
        return agreed(texts)

    def origin(self) -> Origin:
        longitude, time = self.number("evlo", 360), self._time()
        return Origin(
            origin_time=time,
            origin_date=time.date() if time else None,
            latitude=self.number("evla", 90),
            longitude=None if longitude is None else signed_degrees(longitude),
            depth_km=self._depth_km(),
            catalog_mw=self.number("mag", 11),
        )

    def _depth_km(self) -> float | None:
        """Old files give metres, which shows only where the value is impossible in km."""
        depth, (top, bottom) = self.number("evdp"), _DEPTHS_KM
        if depth is None or top <= depth <= bottom:
            return depth
        if not top <= depth / 1000 <= bottom:
            self.warnings.append(f"The SAC header's depth of {depth:g} is impossible, and is left out.")
            return None
        self.flags.append("depth_unit_assumed")
        self.facts.append(Fact("depth unit", "m", "assumed"))
        return depth / 1000

    def _time(self) -> datetime | None:
        parts = [value for key in ("nzyear", *_CLOCK, "o") if (value := self.number(key)) is not None]
        if len(parts) < 7 or parts[:4] == [1970, 1, 0, 0]:  # ObsPy's stand-in for no time
            return None
        year, day, hour, minute, second, millisecond, offset_s = parts
        if 50 <= year <= 99:
            year += 1900
            self.facts.append(Fact("year", f"{year:.0f}", "assumed"))
        faults = [
            key
            for key, part in zip(_CLOCK, parts[1:], strict=False)
            if not _CLOCK[key][0] <= part <= _CLOCK[key][1]
        ]
        if not faults and 1800 <= year <= 2200:
            start = datetime(int(year), 1, 1, tzinfo=UTC) + timedelta(days=day - 1)
            if start.year == year:
                return start + timedelta(
                    hours=hour, minutes=minute, seconds=second + offset_s, milliseconds=millisecond
                )
            faults = ["nzjday"]
        key = next(iter(faults), "nzyear")
        self.flags.append("origin_time_invalid")
        self.warnings.append(
            f"The SAC header's {key} of {self.number(key):g} is not valid, so the origin time is unknown."
        )
        return None
