"""The one grammar of units, for headings, rows of units, comments and options.

A unit is a body, such as "ms", "dyne cm/s" or "GN m", with an optional power of ten before or after it.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["time", "samples", "rate", "moment", "relative", "factor"]

DYNE_CM = 1e-7  # in N m
HUGE_FACTOR = 10**10  # a unit may be this much larger than N m/s, but none is so much smaller

_DAY = Fraction(86_400)
_YEAR = _DAY * Fraction("365.25")
_SECONDS = {
    r"ns|nsecs?|nano-?sec(?:ond)?s?": Fraction(1, 10**9),
    r"[uμ]s|[uμ]secs?|micro-?sec(?:ond)?s?": Fraction(1, 10**6),
    r"ms|msecs?|mill?i-?(?:sec(?:onde?)?s?|sekunden?|segundos?)|millis|мс|毫秒": Fraction(1, 1000),
    r"s|secs?|seconde?s?|sekunden?|segundos?|с|秒": Fraction(1),
    r"mins?|minut(?:e[ns]?|os)": Fraction(60),
    r"h|hrs?|hours?|heures|horas|stunden": Fraction(3600),
    r"day of (?:the )?year|doy|m?jd|d|days?|jours?|tage|d[ií]as": _DAY,
    r"wks?|weeks?": 7 * _DAY,
    r"months?": _YEAR / 12,
    r"y|a|yrs?|years?": _YEAR,
}
_PREFIXES = {
    "n": -9,
    "μ": -6,
    "u": -6,
    "m": -3,
    "k": 3,
    "K": 3,
    "M": 6,
    "G": 9,
    "T": 12,
    "P": 15,
    "E": 18,
    "Z": 21,
    "g": 9,
    "t": 12,
    "e": 18,  # from names in lower case, where "p" could be pico or peta
    "micro": -6,
    "milli": -3,
    "kilo": 3,
    "mega": 6,
    "giga": 9,
    "tera": 12,
    "peta": 15,
    "exa": 18,
}
_LENGTHS = {"": 0, "k": 3, "kilo": 3, "c": -2, "centi": -2, "m": -3, "milli": -3}
_SYSTEMS = {"si": "N m/s", "mks": "N m/s", "cgs": "dyne cm/s"}

# Parts of patterns, which `headings` and `notes` also use to find units within other text.
_JOIN = r"[ _.*·⋅∙•×-]{0,3}"
_EXPONENT = r"[+-]?0?\d{1,2}(?!\d)"
TIME_UNIT = f"(?i:{'|'.join(_SECONDS)})"
_MANTISSA = r"\d{1,3}(?:[.,]\d{0,20})?"
POWER = rf"(?:(?:{_MANTISSA} ?[x×*·] ?)?10\^{_EXPONENT}|{_MANTISSA}[eEdD]{_EXPONENT})"
MOMENT_UNIT = (
    r"(?![eEu]n )"  # "en ms" is French or Spanish, not exanewton metres
    rf"(?P<prefix>{'|'.join(p if len(p) == 1 else f'(?i:{p})[ -]?' for p in _PREFIXES)})?"
    rf"(?:(?i:newtons?|n)|(?P<dyne>(?i:dyn(?:es?)?))){_JOIN}(?i:(?P<length>kilo|centi|milli"
    rf"|[kcm])??m(?:et(?:er|re)s?)?)"
)
PER_TIME = (
    rf"(?:(?: ?/ ?|[ _](?i:per)[ _]|_)(?P<per>{TIME_UNIT})|{_JOIN}(?P<inverse>{TIME_UNIT})\^?-1"
    rf"|{_JOIN}(?i:(?:per)?s(?:ec)?))"
)
RELATIVE = (
    r"(?i:relative|normali[sz]ed|norm\.?|arb(?:itrary|\.)?(?: units?)?|a\.? ?u\.?|dimensionless|unitless"
    r"|unit area)"
)
SAMPLES = (
    r"(?i:(?:samples?|points?|pts|frames?|iterations?|(?:time ?)?steps?)(?: ?(?:numbers?|index|no|nr|num|#))?"
    r"|index|idx)"
)

_FACTOR = rf"{POWER}|[eE][+]?\d\d|10{{0,30}}|0\.0{{0,30}}1"
_UNIT = re.compile(
    rf"(?:(?P<sign>[x×*/])? ?(?P<factor>{_FACTOR})(?![\d.^]))?(?:{_JOIN}|(?<=\d) x )"
    rf"(?:(?P<moment>{MOMENT_UNIT})(?P<rate>{PER_TIME})?|(?P<time>{TIME_UNIT}))?\.?"
    rf"(?:(?<=[\w.])(?: ?(?P<late_sign>[x×*/]) ?|[ _])(?P<late_factor>{_FACTOR}))?"
)
_RELATIVE = re.compile(rf"(?:(?:{RELATIVE}|1 ?/ ?s|s\^?-1) ?)+")
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴-⁹⁺⁻]+")
_MARKUP = {
    r"\\times": "×",
    r"(?<![A-Za-z])X(?= ?\d)": "x",
    r"\\cdot": "·",
    r"\\mu ?": "μ",
    r"\*\*(?=[ ({]?[+-]?\d)|<sup>": "^",
    r"\\(?:mathrm|text|rm)|</sup>|[${}]": "",
    r"\\[,; ]": " ",
    r"[−–‐‑]": "-",
    r" ?\^ ?(?:\(([+-]?\d+)\))?": r"^\1",
}


@dataclass(frozen=True)
class Unit:
    """What a unit measures, its body in SI units, and the power of ten beside the body."""

    kind: Kind
    base: Fraction = Fraction(1)
    scale: Fraction = Fraction(1)
    is_per_second: bool = field(default=True, compare=False)  # false for a rate such as "N m/day"

    @cached_property
    def size(self) -> Fraction:
        """The unit in seconds, N m/s or N m."""
        return self.base * self.scale


def tidy(text: str) -> str:
    """Text with superscripts, LaTeX and wide characters spelled plainly, and single blanks."""
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text))
    for markup, plain in _MARKUP.items():
        text = re.sub(markup, plain, text)
    return " ".join(text.split())


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit | None:
    """The unit that a text spells, or None unless all of the text is understood in just one way.

    >>> [float(parse_unit(text).size) for text in ("µs", "dyne-cm/s", "N·m s⁻¹ × 10¹⁸", "kN m/min")]
    [1e-06, 1e-07, 1e+18, 16.666666666666668]
    >>> parse_unit("N m").kind, parse_unit("10e18 Nm/s"), parse_unit("Nm/s^2")
    ('moment', None, None)
    """
    if len(text) > 100:
        return None
    text = " ".join(re.sub(r"[()\[\]]|,(?= )|^(?i:in )?(?i:units of )?", " ", tidy(text)).split())
    if _RELATIVE.fullmatch(text):
        return Unit("relative")
    if re.fullmatch(SAMPLES, text):
        return Unit("samples")
    match = _UNIT.fullmatch(_SYSTEMS.get(text.lower().removesuffix(" units"), text))
    if not match or (match["factor"] and match["late_factor"]):
        return None
    factor = match["factor"] or match["late_factor"]
    scale = power_of(factor) if factor else Fraction(1)
    if scale is None:
        return None
    # "× 1e-18" beside a rate, or "× 1000" or "/ 1000" beside a time, can be meant either way round.
    sign = match["sign"] or match["late_sign"]
    if sign and (scale > 1 if match["time"] else sign != "/" and scale * HUGE_FACTOR <= 1):
        return None
    if match["time"]:
        return Unit("time", _seconds(match["time"]), scale)
    if not match["moment"]:
        return Unit("factor", scale=scale) if factor else None
    prefix = (match["prefix"] or "").strip(" -")
    if prefix in ("m", "M") and (match["moment"].islower() or match["moment"].isupper()):
        return None  # milli or mega
    power = (_PREFIXES.get(prefix) or _PREFIXES.get(prefix.lower(), 0)) - (5 if match["dyne"] else 0)
    base = Fraction(10) ** (power + _LENGTHS[(match["length"] or "").lower()])
    if not match["rate"]:
        return Unit("moment", base, scale)
    seconds = _seconds(match["per"] or match["inverse"] or "s")
    return Unit("rate", base / seconds, scale, is_per_second=seconds == 1)


def kind_of(text: str | None) -> Kind | None:
    """What a text measures, if it is a unit."""
    unit = parse_unit(text or "")
    return unit.kind if unit else None


def power_of(factor: str) -> Fraction | None:
    """The value of a factor such as "2.5 x 10^17". "10e18" has none: it is 1e19, but often means 1e18."""
    plain = factor.lower().replace(",", ".").replace("d", "e")
    if re.match(r"10\.?0*e", plain) or not re.fullmatch(_FACTOR, factor):
        return None
    mantissa, _, exponent = re.sub(r" ?[x×*·]? ?10\^", "e", plain).partition("e")
    return Fraction(mantissa or 1) * Fraction(10) ** int(exponent or 0) or None


def agreed(statements: Iterable[str | None]) -> str | None:
    """One text for all that a file says about a column's unit, which is no unit if they disagree.

    A factor may be stated apart from the body, and counts once however often it is repeated.

    >>> agreed(["Nm/s", "x 1e18"]), agreed(["Nm/s", "1e18 N m/s"]), agreed(["Nm/s", "dyne-cm/s"])
    ('Nm/s x 1e18', '1e18 N m/s', 'Nm/s or dyne-cm/s')
    """
    known: dict[Unit, str] = {}
    for text in filter(None, statements):
        if (unit := parse_unit(text)) is None:
            return text
        known.setdefault(unit, text)
    if len({(unit.kind, unit.size) for unit in known}) <= 1:
        return next(iter(known.values()), None)
    bodies = [unit for unit in known if unit.kind != "factor"]
    scales = {unit.scale: text for unit, text in known.items() if unit.scale != 1}
    if len({(unit.kind, unit.base) for unit in bodies}) != 1 or len(scales) > 1:
        return " or ".join(known.values())
    body = max(bodies, key=lambda unit: unit.scale != 1)
    return known[body] if body.scale != 1 else " ".join([known[body], *scales.values()])


def unnamed(pattern: str) -> str:
    """A part of a pattern without the names of its groups, so that it can be used twice."""
    return re.sub(r"\(\?P<\w+>", "(?:", pattern)


def _seconds(name: str) -> Fraction:
    return next(seconds for names, seconds in _SECONDS.items() if re.fullmatch(names, name, re.IGNORECASE))
