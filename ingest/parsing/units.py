"""Units of time and of moment rate, as people spell them."""

import re

_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("ms", "msec", "millisecond", "milliseconds"), 1e-3),
    **dict.fromkeys(("us", "µs", "μs", "microsecond", "microseconds"), 1e-6),
    **dict.fromkeys(("min", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hour", "hours"), 3600.0),
    **dict.fromkeys(("d", "day", "days"), 86400.0),
}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")
_JOIN = r"[\s_.*·⋅×-]*"
_RATE = re.compile(
    rf"(?:[x×*]\s*)?(?:(?:(?P<factor>\d{{1,3}}(?:\.\d+)?)e|10\s*(?:\^|\*\*)\s*\{{?)(?P<power>[+-]?\d{{1,2}})\}}?)?"
    rf"{_JOIN}(?:(?P<si>(?:n|newtons?){_JOIN}(?:m|met(?:er|re)s?))|dyn(?:es?)?{_JOIN}cm)"
    rf"(?:{_JOIN}(?:/|per)?{_JOIN}s(?:ec(?:ond)?)?(?:\^?\{{?-1\}}?)?)?"
)
# A unit in prose. One that follows a number other than a power of ten belongs to that number.
_MENTION = re.compile(
    r"(?<![\w.^+-])(?<![\d⁰¹²³⁴-⁹}] )(?:(?:1(?:\.0)?e\+?\d\d?|10(?:\^|\*\*)\{?\d\d?\}?|10[⁰¹²³⁴-⁹]{1,2}) ?)?"
    r"(?:n[ .*·-]?m|dyne?[ .*·-]?cm) ?(?:/ ?s(?:ec)?|s\^?-1|s⁻¹)(?!\w)",
    re.IGNORECASE,
)


def seconds_per(unit: str) -> float | None:
    """The length in seconds of a unit of time such as "ms", or None if it is not one."""
    return _SECONDS.get(unit.strip().lower())


def nm_s_per(unit: str) -> float | None:
    """N m/s in one unit of moment rate, such as "dyne-cm/s" or "1e18 Nm/s"; None if it is not one."""
    if len(unit) > 60:
        return None
    spelled = re.sub("10(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻])", "10^", unit).translate(_SUPERSCRIPTS)
    match = _RATE.fullmatch(" ".join(spelled.lower().split()))
    if not match:
        return None
    power = int(match["power"] or 0) - (0 if match["si"] else 7)
    return float(f"{match['factor'] or 1}e{power}") or None


def unit_in(text: str) -> str | None:
    """The unit of moment rate that a title or comment names, if it names exactly one."""
    found = {nm_s_per(match[0]): match[0] for match in _MENTION.finditer(text[:20_000])}
    found.pop(None, None)
    return next(iter(found.values())) if len(found) == 1 else None
