"""A column's heading, taken apart into its name and its unit, and what the name means."""

import re
from dataclasses import dataclass, replace
from typing import Literal, Self

from .units import MOMENT_UNIT, PER_TIME, POWER, RELATIVE, SAMPLES, TIME_UNIT, agreed, kind_of, tidy, unnamed

# A unit of moment or of its rate within other text, with whatever would make it another unit.
MOMENT_MENTION = (
    rf"(?<![^\W\d_]){unnamed(MOMENT_UNIT)}(?:{unnamed(PER_TIME)})?(?![^\W\d_])"
    r"(?:\d\b|(?: ?/ ?|\^|[ _]per[ _])[^\W\d]+|[\^-]+\d\b)*"
)
SINCE = r"(?:since|after|from|relative[ _]to|rel\.?[ _]to|w\.?r\.?t\.?)"
TIME_WORD = r"(?:times?|t|temps|tiempo|tempo|zeit|время|时间|時間)"
RATE_WORD = (
    r"(?:(?:seismic )?(?:moment|mom|m0|mo|m)[ _-]?(?:release[ _])?(?:rate|dot)(?: function)?"
    r"|rates?|[ar]?stfs?|mrf?|dm[0o]? ?/? ?dt|source time functions?)"
)
# Words that change what the numbers mean.
SCALING_WORD = r"(?:log(?:10)?|ln|lg|db|thousands?|[mb]illions?|trillions?|kilo|mega|giga|tera|peta|exa)"

_TIME = re.compile(
    rf"(?:(?:elapsed|relative|rel|lapse|lag|source|decimal) ?)?(?:{TIME_WORD}|lag|tau|elapsed)"
    rf"(?: ?(?:axis|vector|vec|array|lag|rel))?(?: {SINCE} .*)?"
)
_LABELLED_TIME = re.compile(rf"{TIME_WORD}(?: .*|\d+)|.* {TIME_WORD}")
_RATE = re.compile(RATE_WORD)
_MOMENT = re.compile(
    r"(?:(?:cum|cumul|cumulative|cumulated|accumulated|integrated|released|total) ?)?(?:seismic ?)?"
    r"(?:moment|mom|m0|mo)(?: (?:function|released?|history|cum|cumulative))?|cumulative.*"
)
_AMPLITUDE = re.compile(r"amp|ampl|amplitudes?|rstf|r?stf amplitude")
_INDEX = re.compile(rf"{SAMPLES}|i|j|k|n|it|nt|npts|no|nr|row|#|isamp|samp|unnamed 0")
_ERROR_BAR = re.compile(
    r"\b(?:err|errors?|std|stde?v|stderr|sd|sigma|unc|uncertainty|variance|lower|upper|lo|hi|min|max|ci"
    r"|[pq](?:0?5|16|84|95)|percentile|residuals?|noise)\b"
)
# Parts of an STF's name that resemble a unit or a factor: "AU.ARMA", "2011/03/11", "(Mw 9.0)", "(2010)".
_NAME_PART = re.compile(
    r"^[A-Z\d]{2}\.(?!SEC\b)[A-Z][A-Z\d]{2,4}\b(?:\.\w*)*|\b\d{1,4}/\d\d?/\d{2,4}\b"
    r"|\((?:(?:M[wWsL]?|b?az|azimuth) ?=? ?[1-9][\d.]*°?|(?:19|20)\d\d|P|SH|SV)\)"
)
_BRACKETS = re.compile(r"\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]")
_MOMENT_MENTION = re.compile(MOMENT_MENTION)
_FACTOR = re.compile(
    rf"(?:(?:(?<![^\W_])x|(?<=rate)x|[×*/]) ?(?:{POWER}|\d[\d.,]*\d(?![\d.,]))|(?<![^\W_]){POWER}"
    rf"|(?<=[ _])[eE]\+?\d\d"
    r"|(?<=\bin )\d[\d.,]*|(?<= )[x×*] ?\d\b|(?<= )[kKMG](?= (?:N|dyn)))(?![\d^])"
)
_SCALING = re.compile(rf"(?i)(?<![^\W_])(?:{SCALING_WORD}|scaled|squared|per[ _]\w+)(?![^\W_])|[%×^]\S*")
_OTHER_RATE_UNIT = re.compile(rf"(?i)(?:moment_)?{RATE_WORD}[ _]+(.*/ ?s(?:ec)?|\w+_\w+_s(?:ec)?)$")
_RELATIVE = re.compile(rf"(?<![^\W_]){RELATIVE}(?![^\W_])")
_LONG_TIME_UNIT = rf"(?!(?i:min)\b)(?=\w\w){TIME_UNIT}"
_TIME_UNITS = (
    re.compile(rf"(?i)^(?P<unit>s|{_LONG_TIME_UNIT})(?=$|[ _]{SINCE}[ _]|[ _]elapsed$)"),
    re.compile(rf"(?i)^(?:time|t(?=ms|sec|hour|day|year)|dec)(?P<unit>(?=\w\w){TIME_UNIT})$"),
    re.compile(rf"(?i)[ _,/.:-](?P<unit>{_LONG_TIME_UNIT})\.?(?=$|[ _]{SINCE}[ _])"),
    re.compile(
        rf"(?i)(?:^|[ _])(?:{TIME_WORD}|lag|tau)\b.*?[ ,/.:-](?P<unit>(?!a){TIME_UNIT})\.?(?=$| {SINCE} )"
    ),
)


@dataclass(frozen=True)
class Heading:
    """A column's heading: as written, without its unit, and the unit's text, which may not be understood."""

    written: str = ""
    label: str = ""
    unit: str | None = None

    @classmethod
    def of(cls, written: str) -> Self:
        """Take a heading apart. All that looks like a unit or a factor goes into `unit`.

        >>> for text in ("Time (ms)", "moment_rate_dyne_cm_s", "days since onset", "ev1 x1e18 [Nm/s]"):
        ...     print((Heading.of(text).label, Heading.of(text).unit))
        ('Time', 'ms')
        ('moment_rate', 'dyne_cm_s')
        ('since onset', 'days')
        ('ev1', 'x1e18 Nm/s')
        """
        written = " ".join(written[:200].split())
        if re.fullmatch(rf"(?:[eE]\+?)?[\d., ]+ {MOMENT_MENTION}", tidy(written)):
            return cls(written, "", written)
        text = tidy(written)
        if part := _NAME_PART.search(text):
            rest = cls.of(f"{text[: part.start()]} {text[part.end() :]}")
            words = (rest.label, part[0]) if part.start() else (part[0], rest.label)
            return cls(written, " ".join(words).strip(), rest.unit)
        if re.match(r"(?i:time|moment|rate)[A-Z][a-z]", text):
            text = re.sub(r"(?<=[A-Za-z][a-z])(?=[A-Z])", " ", text)
        text, bracketed, remarks = _without_brackets(text)
        pieces = []
        for pattern in (_FACTOR, _MOMENT_MENTION, _SCALING):
            pieces += pattern.findall(text)
            text = pattern.sub(" ", text)
        if all(kind_of(piece) == "factor" for piece in (*pieces, *bracketed)):
            if other := _OTHER_RATE_UNIT.match(text):
                text, pieces = text[: other.start(1)], [*pieces, other[1]]
            text, time_unit = _without_time_unit(text.strip(" _"))
            pieces += time_unit
        if not _TIME.fullmatch(plain(text)):
            pieces += _RELATIVE.findall(text)
            text = _RELATIVE.sub(" ", text)
        pieces += bracketed
        if all(kind_of(piece) == "factor" for piece in pieces):
            pieces, remarks = pieces + remarks, []
        label = re.sub(r"(?i)[ _]in(?:[ _]units[ _]of)?[ _]*$|[ _]in(?=[ _]+since)", "", text)
        label = " ".join([*label.strip(" _,/.:;*-").split(), *(f"({remark})" for remark in remarks)])
        return cls(written, label, " ".join(pieces) or None)

    def with_unit(self, unit: str | None) -> Self:
        """The heading with a unit that stands elsewhere, as in a row of units or an attribute."""
        unit = (unit or "").strip(" -_=")
        found = Heading.of(unit)
        is_understood = not found.name or found.name.startswith(("since", "after", "from"))
        return replace(self, unit=agreed([self.unit, found.unit if is_understood and found.unit else unit]))

    @property
    def name(self) -> str:
        """The label in lower case, without remarks in brackets or punctuation."""
        return plain(_BRACKETS.sub(" ", self.label))

    @property
    def is_time(self) -> bool:
        is_bare = not self.name or bool(re.fullmatch(f"{SINCE} .*", self.name))
        return bool(_TIME.fullmatch(self.name)) or (is_bare and kind_of(self.unit) == "time")

    @property
    def is_some_time(self) -> bool:
        """Whether the column is time, perhaps of one STF among several: "t2", "Maule time"."""
        return self.is_time or bool(_LABELLED_TIME.fullmatch(self.name) and not self.quantity)

    @property
    def tag(self) -> str:
        """What "t2" and "stf_2" have in common."""
        return re.sub(rf"\b(?:{TIME_WORD}|{RATE_WORD})(?![a-z])", "", self.name).strip()

    @property
    def is_index(self) -> bool:
        """Whether the column counts samples."""
        return kind_of(self.unit) == "samples" or bool(not self.unit and _INDEX.fullmatch(self.name))

    @property
    def is_rate(self) -> bool:
        return bool(_RATE.fullmatch(self.name))

    @property
    def has_rate_unit(self) -> bool:
        return kind_of(self.unit) == "rate"

    @property
    def is_error_bar(self) -> bool:
        return bool(_ERROR_BAR.search(plain(_NAME_PART.sub("", self.label))))

    @property
    def quantity(self) -> Literal["rate", "moment", "amplitude"] | None:
        """What the name calls the values."""
        if _AMPLITUDE.fullmatch(self.name):
            return "amplitude"
        if _MOMENT.fullmatch(self.name):
            return "moment"
        return "rate" if re.search(rf"\b{RATE_WORD}(?![a-z])", self.name) else None


def plain(name: str) -> str:
    """A name in lower case, with blanks for punctuation."""
    return " ".join(re.sub(r"[_.,:()-]", " ", name).casefold().split())


def _without_brackets(text: str) -> tuple[str, list[str], list[str]]:
    """The text outside brackets, the parts within them that look like units, and the other parts."""
    units, remarks = [], []
    for brackets in _BRACKETS.findall(text):
        for written in re.split(", |;", brackets[1:-1]):
            part = re.sub(rf"(?i)^(?:in )?(?:units of )?|(?:^| ){SINCE} .*", "", written.strip())
            if (
                kind_of(part)
                or any(p.search(part) for p in (_MOMENT_MENTION, _FACTOR, _SCALING))
                or "/" in part
            ):
                units.append(part)
            elif part.lower() not in ("", "t", "-"):
                remarks.append(part)
    if any(kind_of(part) == "rate" for part in units):  # then (S) is a wave, not seconds
        remarks += [part for part in units if len(part) == 1]
        units = [part for part in units if len(part) > 1]
    return _BRACKETS.sub(" ", text), units, remarks


def _without_time_unit(text: str) -> tuple[str, list[str]]:
    """A single letter is a unit of time only beside a name of time: "y" and "ev_d" are names."""
    for pattern in _TIME_UNITS:
        if match := pattern.search(text.replace("_", " ")):
            return text[: match.start("unit")] + text[match.end("unit") :], [match["unit"]]
    return text, []
