"""From a curve as its file holds it to a record in seconds and N m/s, with the account of each choice.

What the file states comes first, then what the user gives. If the two disagree the curve is refused.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from stfdb.transforms import wording
from stfdb.transforms.errors import InvalidStfError
from stfdb.transforms.magnitude import seismic_moment_nm
from stfdb.transforms.stf import Floats, Stf
from stfdb.transforms.support import EFFECTIVE_LEVEL, SUPPORT_LEVEL

from .account import Basis, Fact
from .curves import DIFFERENTIATED, checked_record, only_rises, refusing, shape_oddities, within_limits
from .options import ReadOptions
from .parsing.numbers import quoted
from .parsing.units import Unit, parse_unit
from .records import RELATIVE, Curve, Source, StfRecord
from .sense import MAX_MOMENT_NM, ReadAs, likely_unit

_ASK = (
    "Give --units Nm/s, --units dyne-cm/s, or a multiple such as --units '1e18 Nm/s'. "
    "For a relative STF give --mw, --moment-nm or --units relative."
)
_EARLY_SHARE = 0.01  # of the moment: more than this before time 0 is not left out without a word
_SMEARED_SHARE = 0.15  # smoothing puts some moment before a true origin: up to 11% in SCARDEC
_CLOCK_SPANS = 10  # a record that starts later than this many times its length is in clock time


def to_record(
    curve: Curve,
    label: str,
    name: str,
    options: ReadOptions,
    sources: tuple[Source, ...] = (),
    file_facts: Sequence[Fact] = (),
) -> StfRecord:
    """The checked record of a curve. `label` names it in a `ReadError`."""
    with refusing(label, curve.lines):
        reading = _Conversion(curve, options, file_facts)
    return checked_record(
        label,
        reading.time_s,
        reading.values,
        catalog=curve.catalog or options.catalog or "user",
        name=name,
        lines=curve.lines,
        origin=reading.origin,
        flags=reading.flags,
        sources=sources,
        facts=tuple(reading.facts.values()),
        warnings=reading.warnings,
        read_as=reading.read_as,
        is_within_limits=True,
    )


def as_samples(values: ArrayLike) -> Floats:
    """A copy as float64, with NaN for the gaps of a masked array."""
    try:
        if np.asarray(values).dtype.kind in "cmM":
            raise TypeError("they are complex numbers, dates or durations")
        if isinstance(values, np.ma.MaskedArray):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        return np.array(values, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError, OverflowError) as error:
        raise InvalidStfError(f"time and moment rate must be columns of real numbers ({error}).") from None


class _Conversion:
    """The steps of one conversion, each of which changes the samples and adds to the account."""

    def __init__(self, curve: Curve, options: ReadOptions, file_facts: Sequence[Fact]) -> None:
        self.curve, self.options = curve, options
        self.origin, self.flags, self.warnings = curve.origin, list(curve.flags), list(curve.warnings)
        self.facts = {fact.topic: fact for fact in (*curve.facts, *file_facts)}
        self.time_s, self.values = as_samples(curve.time), as_samples(curve.rate)
        self.read_as = ReadAs()
        self.moment_nm = options.moment_nm if options.mw is None else seismic_moment_nm(options.mw)
        self._convert_time()
        self._move_origin()
        self.time_s, self.values = within_limits(self.time_s, self.values)
        unit = self._unit()
        if self._is_cumulative(unit):
            self._differentiate()
        self._find_onset()
        self._scale(unit)

    def _note(self, topic: str, value: str, basis: Basis) -> None:
        self.facts[topic] = Fact(topic, value, basis)

    def _convert_time(self) -> None:
        is_settled = self.curve.is_fixed or "time unit" in self.facts  # as for a trace, or by a time step
        text, option = self.curve.time_unit, None if is_settled else self.options.time_units
        stated, given = parse_unit(text or ""), parse_unit(option or "")
        if stated and stated.kind == "factor":
            text, stated = f"{text} s", None if given else parse_unit(f"{text} s")
        if stated and stated.kind == "time":
            if given and given.size != stated.size:
                raise InvalidStfError(
                    f"the file gives time in {text!r}, but --time-units says {option!r}. Correct one of them."
                )
            unit, fact = stated, Fact("time unit", str(text), "stated")
        elif given:
            unit, fact = given, Fact("time unit", str(option), "option")
        elif text:
            raise InvalidStfError(
                f"the file's unit of time, {quoted(text)}, is not understood. "
                "Give --time-units, such as s, ms, min or days."
            )
        else:
            unit, fact = Unit("time"), Fact("time unit", "s", "assumed")
        self.facts.setdefault(fact.topic, fact)
        self.facts.setdefault("time origin", Fact("time origin", "0", "stated"))
        self.time_s = _times(self.time_s, unit.size)
        self.read_as = self.read_as._replace(seconds=float(unit.size))

    def _move_origin(self) -> None:
        """Count time from where the user says, and clock time from the first sample."""
        wanted, time_s = self.options.time_origin, self.time_s
        if time_s.ndim != 1 or not len(time_s) or not np.isfinite(time_s[0]):
            return
        if wanted == "first":
            self._shift(time_s[0], "the first sample", "option")
        elif wanted not in (None, "onset"):
            self._shift(float(wanted), f"{float(wanted):.12g} s", "option")
        elif time_s[0] > _CLOCK_SPANS * (time_s[-1] - time_s[0]) > 0 and (wanted or self._is_origin_open):
            if not wanted:
                self.warnings.append(
                    f"Time starts at {time_s[0]:.12g} s, which looks like clock time, so it is counted from "
                    f"the first sample. To choose another origin, give --time-origin."
                )
            self._shift(time_s[0], "the first sample", "assumed")

    @property
    def _is_origin_open(self) -> bool:
        return not self.curve.is_fixed and self.origin.origin_time is None

    def _shift(self, zero_s: float, meaning: str, basis: Basis) -> None:
        self.time_s = self.time_s - zero_s
        self._note("time origin", meaning, basis)
        if zero_s:
            self.flags.append("time_shifted")
        if self.origin.origin_time is not None:
            try:
                time = self.origin.origin_time + timedelta(seconds=zero_s)
            except OverflowError:
                raise InvalidStfError(f"--time-origin {zero_s:g} is beyond the calendar.") from None
            self.origin = replace(self.origin, origin_time=time, origin_date=time.date())

    def _find_onset(self) -> None:
        """Nothing before time 0 is measured, and durations count from it, so it should be near the onset."""
        wanted, time_s, rate = self.options.time_origin, self.time_s, self.values
        areas = (rate[1:] + rate[:-1]) * (time_s[1:] - time_s[:-1])  # twice the moment of each step
        if not (total := areas.sum()) > 0:
            return
        early = _before_zero(time_s, areas) / total
        if self.curve.is_fixed and wanted is None and early <= _SMEARED_SHARE:
            if early > _EARLY_SHARE:
                self._note(
                    "time origin", f"0 (the {early:.0%} of the moment before it is left out)", "stated"
                )
            return
        is_strong = rate >= EFFECTIVE_LEVEL * rate.max()
        released = np.concatenate([[0], areas.cumsum()])
        rising = min(is_strong.argmax(), np.flatnonzero(released <= _EARLY_SHARE * total)[-1])
        onset_s = time_s[np.flatnonzero(rate[: rising + 1] <= SUPPORT_LEVEL * rate.max()).max(initial=0)]
        onset = f"the onset ({wording.duration(onset_s)})"
        if wanted == "onset":
            self._shift(onset_s, onset, "option")
        elif early > _SMEARED_SHARE and wanted is None and self._is_origin_open:
            self._shift(onset_s, onset, "assumed")
            self.warnings.append(
                f"{early:.0%} of the moment comes before time 0, so time is counted from {onset}. "
                "To choose another origin, give --time-origin."
            )
        elif early > _EARLY_SHARE:
            self.flags.append("starts_early")
            self.warnings.append(
                f"{early:.0%} of the moment comes before time 0 and is left out of every measure. "
                "To keep it, give --time-origin onset."
            )
        elif wanted is None and not self.curve.is_fixed and onset_s > 2 * (time_s[is_strong][-1] - onset_s):
            self.warnings.append(
                f"Nothing is released until {onset}, but durations count from time 0. "
                "To count from the onset, give --time-origin onset."
            )

    def _unit(self) -> Unit | None:
        """The unit of the values. One of the kind "factor" still lacks its body."""
        text, option = self.curve.rate_unit, None if self.curve.is_fixed else self.options.units
        stated, given = parse_unit(text or ""), parse_unit(option or "")
        if stated and stated.kind in ("time", "samples"):
            stated = None
        if stated and stated.kind in ("rate", "moment") and not (given and given.kind == "relative"):
            if given and given.size != stated.size and (given.kind, given.size) != ("factor", stated.scale):
                raise InvalidStfError(
                    f"the file gives its unit as {text!r}, but --units says {option!r}. Correct one of them."
                )
            if not (given and (stated.kind, given.kind) == ("moment", "rate")):
                return self._chosen(stated, str(text), "stated")
        if given and stated and stated.kind == "factor" and given.kind != "relative":
            if given.scale not in (1, stated.scale):
                raise InvalidStfError(
                    f"the file gives the factor {text!r}, but --units says {option!r}. Correct one of them."
                )
            self._chosen(given, str(option), "option")
            self._note("scale", wording.quantity(float(stated.scale)), "stated")
            return replace(given, scale=stated.scale)
        if given:
            return self._chosen(given, str(option), "option")
        if text and not stated and self.moment_nm is None:
            raise InvalidStfError(
                f"the file's unit of moment rate, {quoted(text)}, is not understood. {_ASK}"
            )
        return stated and self._chosen(stated, str(text), "stated")

    def _chosen(self, unit: Unit, text: str, basis: Basis) -> Unit:
        self._note("rate unit", text, basis)
        if not unit.is_per_second and self.facts["time unit"].basis == "assumed":
            self.warnings.append(
                f"The rate is in {text!r}, but time has no unit and is taken as seconds. Give --time-units."
            )
        if unit.scale != 1:
            self._note("scale", wording.quantity(float(unit.scale)), basis)
        return unit

    def _is_cumulative(self, unit: Unit | None) -> bool:
        """Whether the values are moment. Their name or unit must say so, and their shape agree."""
        values, quantity, kind = self.values, self.curve.quantity, unit.kind if unit else None
        if kind == "rate" or not (kind == "moment" or quantity == "moment"):
            return False
        # People leave the "/s" off a rate's unit, both beside its name and in --units.
        is_given = kind == "moment" and self.facts["rate unit"].basis == "option"
        if quantity == "rate" or (is_given and quantity != "moment"):
            if is_given and only_rises(values):
                return True
            if self.read_as.seconds != 1:
                raise InvalidStfError(
                    f"{self.facts['rate unit'].value!r} is a moment, and the rate could be per second or per "
                    f"{self.facts['time unit'].value!r}. Give its whole unit, such as --units Nm/s."
                )
            self._note("rate unit", f"{self.facts['rate unit'].value} per second", "assumed")
            return False
        if values.max() - values[-1] < 0.3 * (values.max() - values[0]):
            return True
        if self.moment_nm is None and kind != "relative":
            raise InvalidStfError(
                "the values are labelled as moment, but they do not rise and stay up as cumulative moment "
                "does. If they are a rate, give its unit, such as --units Nm/s."
            )
        return False

    def _differentiate(self) -> None:
        """Centred differences. On any sampling, their trapezoid integral is the whole rise in moment.

        Dips are levelled first, since the rises after them would otherwise count as moment twice.
        """
        levelled = (np.maximum.accumulate(self.values) + np.minimum.accumulate(self.values[::-1])[::-1]) / 2
        levelled = np.clip(levelled, self.values[0], self.values[-1])
        if (levelled != self.values).any():
            self._note("dips in the moment", "levelled", "assumed")
        moment, time_s = (np.pad(samples, 1, mode="edge") for samples in (levelled, self.time_s))
        self.values = (moment[2:] - moment[:-2]) / (time_s[2:] - time_s[:-2])
        self.flags.append(DIFFERENTIATED)
        self.read_as = self.read_as._replace(is_cumulative=True)
        self._note("values", "cumulative moment, differentiated", "stated")
        if moment[0] > 0.02 * moment[-1]:
            self.warnings.append(
                f"The moment starts at {moment[0] / moment[-1]:.0%} of its final value. Only its rise is "
                f"counted."
            )

    def _scale(self, unit: Unit | None) -> None:
        if unit is None or unit.kind not in ("rate", "moment") or self.moment_nm is not None:
            # A wrong shape is a truer reason to refuse than a missing unit.
            shape_oddities(self.values, may_only_rise=DIFFERENTIATED in self.flags)
        if self.moment_nm is None and (unit is None or unit.kind == "factor"):
            unit = self._inferred(unit.scale if unit else Fraction(1))
        if self.moment_nm is not None:
            self._scale_to(self.moment_nm)
            self.flags.append("moment_given")
            self._note("scale", f"to a moment of {wording.moment(self.moment_nm)}", "option")
            self.read_as = self.read_as._replace(nm=None)
        elif unit is None or unit.kind == "relative":
            self._scale_to(1.0)
            self.flags.append(RELATIVE)
            self._note("scale", "to unit area", self.facts["rate unit"].basis)
            self.warnings.append(
                "The curve has no absolute size, so only times, widths, shares and corners are known. "
                "For the rest, give --mw, --moment-nm or --units."
            )
        else:
            self.values = _times(self.values, unit.size)
            self.read_as = self.read_as._replace(nm=float(unit.base))
            self.facts.setdefault("scale", Fact("scale", "1", self.facts["rate unit"].basis))
            if not self.curve.is_fixed:
                self._refuse_impossible_moment()

    def _scale_to(self, moment_nm: float) -> None:
        shape = self.values / self.values.max()
        self.values = shape * (moment_nm / Stf(self.time_s, shape).moment_nm)

    def _inferred(self, scale: Fraction) -> Unit:
        """The unit that makes the curve an ordinary earthquake; "relative" if it is plainly normalised."""
        rate = _times(self.values, scale)
        if nm := likely_unit(self.time_s, rate):
            self.flags.append("units_inferred")
            name = ("N m" if nm == 1 else "dyne cm") + ("" if self.read_as.is_cumulative else "/s")
            self._note("rate unit", f"{name} (from the duration)", "assumed")
            return Unit("rate", Fraction(1) if nm == 1 else Fraction(1, 10**7), scale)
        sizes = np.array([rate.max(), np.trapezoid(rate, self.time_s), rate.sum()])
        if self.curve.quantity == "amplitude" or (scale == 1 and (np.abs(sizes - 1) < 0.002).any()):
            self._note("rate unit", "relative", "assumed")
            return Unit("relative")
        raise InvalidStfError(
            f"the unit of the moment rate cannot be told: it peaks at {rate.max():.3g}. {_ASK}"
        )

    def _refuse_impossible_moment(self) -> None:
        if (moment_nm := np.trapezoid(self.values, self.time_s)) > MAX_MOMENT_NM:
            raise InvalidStfError(
                f"the moment would be {moment_nm:.3g} N m, more than any earthquake's. "
                "Correct the unit in the file or in --units; it may be dyne-cm/s."
            )


def _before_zero(time_s: Floats, areas: Floats) -> float:
    """The sum of the steps' areas before time 0, with its share of the step that straddles it."""
    n_early = int(time_s.searchsorted(0))
    if not 0 < n_early < len(time_s):
        return float(areas[:n_early].sum())
    start_s, end_s = time_s[n_early - 1], time_s[n_early]
    return float(areas[:n_early].sum() - areas[n_early - 1] * end_s / (end_s - start_s))


def _times(values: Floats, size: Fraction) -> Floats:
    return values if size == 1 else values * float(size)
