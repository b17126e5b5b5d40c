"""What the titles and comments around a table say about its units, its time step and its columns.

Each rule takes the words that it understands out of a line, so that no later rule reads them again.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, Self

from .headings import MOMENT_MENTION, RATE_WORD, SCALING_WORD, SINCE, TIME_WORD, Heading
from .units import HUGE_FACTOR, POWER, RELATIVE, TIME_UNIT, agreed, kind_of, parse_unit, power_of, tidy

# "column 2:", "first column is"
COLUMN_NOTE = re.compile(
    r"(?i)\b(?:col(?:umn)?\.? ?#?(\d{1,3})|(first|1st|second|2nd|third|3rd) col(?:umn)?)\b ?(?:[:=)-]|is)? ?"
)

_NUMBER = rf"(?:{POWER}|\d[\d.,]{{0,40}}(?<=\d)(?:[eE^][+-]?\d+| \d\d\b)?)"
_END = r"(?= ?(?:$|[)\],;.|]))"
_HAS_VALUE = r"(?![)\]]? ?[:=] ?[+-]?\.?\d)"  # as in "duration (s): 20"
# What a sentence can call the column of values, and the column of time.
_SUBJECT = (
    r"(?<!sampling )(?<!sample )(?<!slip )"
    rf"\b(?:{RATE_WORD}|amplitudes?|values|data|moment(?! (?:is |of )?\d))\b"
)
_TIME = (
    r"(?<!origin )(?<!rise )(?<!travel )(?<!arrival )(?<!start )(?<!end )(?<!centroid )(?<!peak )(?<!event )"
    rf"(?<![\w/])(?:{TIME_WORD}|x[ -]axis)(?! function)(?![a-z])"
)
# The words between "time" and its unit.
_LINK = rf"(?: (?:axis|base|column|values?|scale|is|are|given|measured|expressed|{SINCE}(?: \w+){{1,3}}?))*"

# What stands before a number that is a measurement ("peak", "M0 ="), an earlier unit, or the unit.
_OF_A_VALUE = re.compile(
    r"(?i)(?:\b(?:peak|max(?:imum)?|min(?:imum)?|noise|threshold|error|rigidity|mu)\b"
    r"(?:(?!units?\b)[^,;|]){0,30}(?<!\bin )|\b(?:mean|average|total)\b[\w ]{0,20}(?:[:=]|of) ?|\b(?:m0"
    r"|mo) ?[:=] ?)$"
)
_OF_THE_PAST = re.compile(r"(?i)\b(?:from|originally(?: in)?|was|were|not|instead of) $")
_BEFORE_A_UNIT = re.compile(
    rf"(?i)(?:\b(?:in|of|by|units?|scale|factor|{RATE_WORD}|amplitudes?|values) ?[:=,]?|[(\[]) ?[\"']?$"
)
# "dyne-cm/s", "1e18 Nm/s", "Nm/s x 1e18"
_MOMENT = re.compile(
    rf"(?P<number>(?:(?<![^\W_])x ?|[×*] ?|(?<![\w.^+-]))(?:{_NUMBER}"
    rf"|[eE]\+?\d\d)[ x×*]{{0,3}})?{MOMENT_MENTION}"
    rf"(?: ?[x×*/] ?{_NUMBER})?"
)
_TOUCHES_LEFT = re.compile(
    r"(?:(?<=\bin )|(?<=\bof )|(?<=[:=] )|(?<=[(\[]))(?:[eE]?[\d^+.,x×*-]{1,30}+ ?){1,3}$(?<![,.] )"
)
_TOUCHES_RIGHT = re.compile(rf"\)(?: ?/ ?\w+)|[)\]]?,? ?[(\[]?[x×*] ?{_NUMBER}[)\]]?")
# "dt = 10 ms", "sampling interval (s): 0.01"
_STEP = re.compile(
    r"(?i)\b(?:dt|delta(?: ?t)?|time ?step|sampl(?:e|ing) (?:interval|period|step|time)|sampled every)\b"
    rf" ?[(\[]?(?P<before>{TIME_UNIT}\b)?[)\]]? ?(?:[:=,]|is"
    rf"|of)? ?(?P<step>{_NUMBER})(?: ?(?P<after>[^\W\d]+\b)(?! ?[:=]))?"
)
# "sampling rate: 100 Hz"
_FREQUENCY = re.compile(
    r"(?i)\b(?:fs|sr|sampl(?:e|ing) ?(?:rate|freq(?:uency)?)|sampled at)\b ?[(\[]?(?P<before>[km]?hz)?[)\]]?"
    rf" ?(?:[:=,]|is|of)? ?(?P<rate>{_NUMBER})(?: ?(?P<after>[km]?hz|sps|samples ?(?:/|per) ?s\w*)\b|{_END})"
)
# "time in ms" or "time (ms)"; "time: ms"; "unit of time: ms"; "days since onset"
_TIME_UNITS = (
    re.compile(
        rf"(?i){_TIME}{_LINK}(?: ?[:=,]? [ie]n(?: units of)?| units?(?: is| are)? ?[:=,]?"
        rf"| ?[(\[](?:in )?) ?[\"']?"
        rf"(?P<unit>(?:[x×] ?)?(?:{_NUMBER} ?)?(?:{TIME_UNIT}|samples))\b{_HAS_VALUE}(?<!\ba)(?<!\bUS(?= \w))"
    ),
    re.compile(rf"(?i){_TIME}{_LINK} ?[:=,/ ] ?(?P<unit>(?![ay]\b){TIME_UNIT})\b{_HAS_VALUE}(?! ?wave)"),
    re.compile(rf"(?i)\bunits? (?:of|for) time(?: is| are)? ?[:=]? ?(?P<unit>(?:{_NUMBER} ?)?\w+)"),
    re.compile(rf"(?i)(?:^|[:,;=] ?)(?P<unit>(?=\w\w){TIME_UNIT}) {SINCE}\b"),
)
# "time in jiffies", or "in milliseconds" without saying what is
_OTHER_TIME_UNIT = re.compile(
    rf"(?i){_TIME}{_LINK}(?: in | units? ?[:=,] ?| ?[(\[])(?!utc|gmt|local|col|rel|{SINCE}|the\b|t\b)"
    rf"(?P<unit>[\w^./-]+(?: of(?: an?)? \w+| {TIME_UNIT})?){_END}{_HAS_VALUE}"
    rf"|(?:\bin |[(\[])(?P<loose>(?!sec|us\b|min\b|ns\b)(?=\w\w){TIME_UNIT})\b(?![^,;]*[:=] ?\d)"
    r"|(?<![\w.])(?<!\d )(?P<spelled>(?:milli|micro|nano)-?seconds|minutes|hours|days|years)\b"
    r"(?! (?:after|before|later|earlier|ago|of)\b|[^,;]*[:=] ?\d)"
    rf"|(?P<scaled>{_TIME} ?[x×*/] ?\d[\d.]*)"
)
# "rate in kgf m/s"
_OTHER_RATE_UNIT = re.compile(
    rf"(?i){_SUBJECT}(?: is| are)?(?: in | ?[(\[])(?-i:(?![A-Z]+/[A-Z]{{2}}))"  # but not "STF (P/SH)"
    rf"(?P<unit>[^()\[\],;]{{0,20}}(?:/| per |\^)[a-z\d-]{{1,8}}){_END}"
)
# "units: ms, Nm/s"
_LIST_OF_UNITS = re.compile(
    r"(?i)(?:^|[,;.] |\b(?:rate|stf|amplitude|all|data) )units?(?: are| ?[:=,]) ?(.*)"
)
# "multiplied by 1e-18" (the group `done`), "multiply by 1e18", "scale factor: 1e18", "values x 1e18"
_FACTOR = re.compile(
    rf"(?i)(?:(?P<done>(?<!be )\b(?:multiplied|(?:re)?scaled)|\bdivide|\bbe divided)\b[^,;.]{{0,30}}? (?:by"
    rf"|with)"
    r"|\b(?:multiply|multiplied|divided|normali[sz]ed)\b[^,;.]{0,30}? (?:by|with)"
    r"|(?:\b(?:scal(?:e|ing)|conversion|multiplication|units?|amplitude|normali[sz]ation) ?|rate )factor"
    r"|(?:^|[,;] )(?:pre-?)?factor(?= ?[:=]| 1\w*[e^])"
    r"|(?:^|(?:rate|stf|amplitude|time) |[,;] )(?:scal(?:e|ing)|multiplier|units?)|\bunits of)"
    rf"(?: a factor)?(?: of| is)? ?[:=,]? ?x? ?(?P<factor>{_NUMBER})(?! ?(?:{TIME_UNIT}|k?m|hz)\b|[\d:])"
    rf"|(?:(?<!\d )(?<![\w.])x|(?<!\d )(?<!\d)[×*]|\btimes|{_SUBJECT} ?/|{_SUBJECT}(?: is| are)? in) ?"
    rf"(?P<power>{POWER}|10{{2,30}}\b)(?! ?(?:pa|k?m|kg|j)\b)"
)
# "moment rate 10^18", "log10 of the rate", "gain = 1000"
_OTHER_FACTOR = re.compile(
    rf"(?i){_SUBJECT}[^,;=]{{0,30}}?(?P<after>(?<![\w.])(?:1(?:\.0*)?e|10[e^]|e)[+-]?\d\d\b"
    rf"|\b(?:{SCALING_WORD}|doubled|halved)\b)|{_SUBJECT} ?[x×*/] ?\d[\d.]*"
    rf"|(?:\blog(?:10|arithm)?)(?: of)?(?: the)?[ (]{_SUBJECT}"
    r"|\d+ orders of magnitude|\bexponent [+-]?\d\d\b|\bref(?:erence)?(?: value)? ?[:=] ?1(?:e|0\^)\S+"
    rf"|\b(?:gain|exponent|power of (?:ten|10)) ?[:=] ?(?!1(?:\.0*)?\b(?!\.))\S+|^\(?(?:1(?:\.0*)?e"
    rf"|10\^)\+?\d\d\)?$"
)
_RELATIVE = re.compile(
    rf"(?i)\brelative (?:source|stf|amplitude|moment|units)|\brstf|\b(?!rel|au\b|norm\b){RELATIVE}(?!\w)"
    r"(?! (?:misfit|residual|error|rms|variance|cross|correlation|time|frequency))"
)
_ALSO_WORDS = (
    "a",
    "A",
    "d",
    "D",
    "h",
    "H",
    "y",
    "Y",
    "S",
    "US",
    "Ms",
    "year",
    "month",
    "day",
    "hour",
    "minute",
)
_MAX_LINES = 500  # at each end of the notes


@dataclass
class Notes:
    """The statements in the text around a table. Those that are not understood are kept, to be refused.

    >>> notes = Notes.of(["# peak 1.5e19 Nm/s", "# times are in ms", "# rate in dyne-cm/s; multiply by 1e25"])
    >>> notes.time_unit(None), notes.rate_unit(None)
    ('ms', 'dyne-cm/s x 1e25')
    """

    times: list[str] = field(default_factory=list)
    rates: list[str] = field(default_factory=list)
    doubtful_times: list[str] = field(default_factory=list)  # these two count only if nothing else is stated
    doubtful_rates: list[str] = field(default_factory=list)
    steps: list[tuple[float, str | None]] = field(default_factory=list)  # each with its unit, if it has one
    columns: dict[int, Heading] = field(default_factory=dict)  # by index from 0
    quantity: Literal["rate", "moment"] | None = None
    mentions_sample_numbers: bool = False

    @classmethod
    def of(cls, lines: Iterable[str]) -> Self:
        notes, distinct = cls(), list(dict.fromkeys(lines))
        for line in distinct[:_MAX_LINES] + distinct[_MAX_LINES:][-_MAX_LINES:]:
            text = re.sub(
                r"\S+://\S+|^[\W_]+?(?=[\w(\[×]|$)|\"|[,;| ]+$", "", tidy(line[:1000].replace("\t", " "))
            )
            notes._read(text.replace("_", " ") if not _MOMENT.search(text) else _spaced(text))
        return notes

    def time_unit(self, in_heading: str | None) -> str | None:
        """The unit of time, given what the column's heading says."""
        return agreed([in_heading, *self.times]) or agreed(self.doubtful_times)

    def rate_unit(self, in_heading: str | None) -> str | None:
        """The unit of the values. Notes on moment do not concern a column of rate, nor the reverse."""
        kinds = [kind for text in (in_heading, *self.rates) if (kind := kind_of(text)) in ("rate", "moment")]
        is_moment = kind_of(in_heading) == "moment" or ("moment" in kinds and self.quantity == "moment")
        other = "rate" if is_moment or "rate" not in kinds else "moment"
        if kind_of(in_heading) == "relative":
            return in_heading
        stated = agreed([in_heading, *(text for text in self.rates if kind_of(text) != other)])
        return stated or min(self.doubtful_rates, key=lambda text: bool(kind_of(text)), default=None)

    def _read(self, line: str) -> None:
        if re.search(r"(?i)\bcumulat", line):
            self.quantity = "moment"
        elif re.search(rf"(?i)(?<!sampling )\b{RATE_WORD}\b", line):
            self.quantity = self.quantity or "rate"
        self.mentions_sample_numbers |= bool(re.search(r"(?i)\bsample number|\bindex\b", line))
        self._columns(line)
        line = re.sub(
            r"(?i)\by ?(?=unit|scale)",
            "; rate ",
            re.sub(r"(?i)\b(?:[xt] ?|time)(?=unit|scale)", "; time ", line),
        )
        line = _FREQUENCY.sub(self._frequency, _STEP.sub(self._step, line))
        line = _MOMENT.sub(self._moment, line)
        for pattern in _TIME_UNITS:
            line = pattern.sub(self._time, line)
        line = _FACTOR.sub(self._factor, line)
        for match in _OTHER_FACTOR.finditer(line):
            if not _OF_A_VALUE.search(line[: match.start("after" if match["after"] else 0)]):
                self.rates.append(match[0])
        self.doubtful_times += [
            m["unit"] or m["scaled"] or f"in {m['loose'] or m['spelled']}?"
            for m in _OTHER_TIME_UNIT.finditer(line)
        ]
        self.doubtful_rates += [match["unit"] for match in _OTHER_RATE_UNIT.finditer(line)]
        self.doubtful_rates += ["relative"] * bool(_RELATIVE.search(line))
        listed = _LIST_OF_UNITS.search(line)
        items = re.split(r"[,;|]| and ", listed[1] if listed else line)
        items = [text for item in items if (text := item.strip(" ()[].'"))]
        if listed or all(kind_of(item) == "time" and item not in _ALSO_WORDS for item in items):
            self._listed(items)

    def _columns(self, line: str) -> None:
        marks = list(COLUMN_NOTE.finditer(line))
        for mark, end in zip(marks, [*(m.start() for m in marks[1:]), len(line)], strict=False):
            number = int(mark[1] or "f1s2t3".index(mark[2][0].lower()) // 2 + 1)
            if heading := line[mark.end() : end].strip(" ,;."):
                self.columns.setdefault(number - 1, Heading.of(heading))

    def _step(self, match: re.Match[str]) -> str:
        self.steps.append((_value(match["step"]), match["after"] or match["before"]))
        return ";"

    def _frequency(self, match: re.Match[str]) -> str:
        prefix = (match["after"] or match["before"] or "Hz")[0]
        hertz = _value(match["rate"]) * {"k": 1e3, "K": 1e3, "M": 1e6, "m": 1e-3}.get(prefix, 1)
        self.steps.append((1 / hertz if hertz else 0, "s"))
        return ";"

    def _moment(self, match: re.Match[str]) -> str:
        """Tell a unit ("in 1e18 Nm/s") from a value ("peak 1e18 Nm/s", "M0 = 1e20 Nm")."""
        before, after = match.string[: match.start()], match.string[match.end() :]
        unit, number = parse_unit(match[0]), match["number"] or ""
        is_announced = bool(_BEFORE_A_UNIT.search(before) or re.match("[x×*]", number))
        is_announced |= bool(re.search(r"(?i)\bunits? ?[:=][^:=]*, ?$", before))
        if unit and unit.kind == "moment":
            is_announced |= not number and bool(re.search(r"(?i)\b(?:moment|m0) ?[:=,]? ?$", before))
            is_unit = is_announced and not (number and re.search(r"(?i)(?<!units )(?:of |\()$", before))
        else:
            is_unit = is_announced or not number or bool(re.match(r"1(?:[.,]0*)?[eEdD]|10\^", number))
        if (
            is_unit
            and not (_OF_A_VALUE.search(before) or _OF_THE_PAST.search(before))
            and re.match(_HAS_VALUE, after)
        ):
            # A number that touches the unit belongs to it, even in a spelling that the grammar may refuse.
            left, right = _TOUCHES_LEFT.search(before), _TOUCHES_RIGHT.match(after)
            text = (left[0] if left else "") + match[0] + (right[0] if right else "")
            self.rates.append(text.strip())
        return ";"

    def _time(self, match: re.Match[str]) -> str:
        self.times.append(match["unit"])
        return "time ;"

    def _factor(self, match: re.Match[str]) -> str:
        """Turn "multiply by 1e18" and "multiplied by 1e-18" alike into the unit's factor."""
        text = match["factor"] or match["power"]
        value, clause = power_of(text), match.string[: match.end()]
        if _OF_A_VALUE.search(match.string[: match.start()]) or value == 1:
            return ";"
        subjects = re.findall(rf"(?i)({_TIME})|{_SUBJECT}", clause)
        is_of_time = bool(subjects and subjects[-1])
        if value and match["done"] and not is_of_time and max(value, 1 / value) >= HUGE_FACTOR:
            statement = f"x {float(max(value, 1 / value)):.15g}"
        else:  # the direction of any other factor that has been applied is open
            statement = f"x {text}" if value and not match["done"] else match[0]
        (self.times if is_of_time else self.rates).append(statement)
        return ";"

    def _listed(self, items: list[str]) -> None:
        for item in items:
            match kind_of(item):
                case "time":
                    self.times.append(item)
                case "rate":
                    self.rates.append(item)
                case _ if not re.match(r"(?i)(?:time|rate|moment|in|for)\b", item):
                    self.doubtful_rates.append(item)


def _spaced(text: str) -> str:
    """Names such as `rate_units` as words, but "nm_per_day" as the one unit that it is."""
    return re.sub(rf"({MOMENT_MENTION})|_", lambda match: match[1] or " ", text)


def _value(text: str) -> float:
    try:
        return float(power_of(text) or text.replace(",", "."))
    except ValueError:
        return 0.0
