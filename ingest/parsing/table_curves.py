"""The curves in a table: one, one a column (a wide table), or one for each id (a long table)."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from stfdb.transforms.stf import MIN_SAMPLES, Floats, Ints

from ..account import Basis, Fact
from ..errors import ReadError
from ..files.document import Document
from ..naming import differing
from ..options import ReadOptions
from ..records import Curve
from .columns import Columns, Pair
from .headings import TIME_WORD, Heading
from .notes import Notes
from .numbers import quoted
from .table import BLANKS, MISSING, Column, Table, is_pulse
from .time_step import TimeStep
from .units import kind_of

# A factor that is no power of ten, or one that may have lost its sign or its superscript.
_STRAY_FACTOR = re.compile(r"[*/] ?\d|\d ?\*|\b(?:100+|10[ p]?\d\d)\b")
_OTHER_QUANTITY = re.compile(r"\b(?:slip|potency|velocity|displacement|acceleration|energy|stress|strain)\b")
_NAMES_OF_STAGES = ("phase", "label", "name", "component")  # these may also mark the parts of one STF
_MAX_LEFT_OUT = 5  # the unread columns that the account names


def table_curves(
    document: Document, table: Table, options: ReadOptions, label: str | None = None
) -> list[Curve | ReadError]:
    """A table's curves, with an error in place of each bad one. `label` tells a file's tables apart.

    Raises `ReadError` if the columns cannot be told.
    """
    return list(_TableReading(document, table, options, label).curves())


def curves_of_tables(
    document: Document, tables: Sequence[tuple[tuple[str, ...], Table]], options: ReadOptions
) -> list[Curve | ReadError]:
    """The curves of a container's tables, each of which comes with the names of its place in the file.

    Beside tables of STFs, one that has neither a column of time nor one of rate is taken to describe them:
    its text is read as notes, and the account names it.
    """
    holds_stfs = [_names_a_curve(table) or _looks_like_a_curve(table) for _, table in tables]
    chosen = list(compress(tables, holds_stfs)) or list(tables)
    others = [
        item for item, is_chosen in zip(tables, holds_stfs, strict=True) if any(holds_stfs) and not is_chosen
    ]
    names = ", ".join(quoted("/".join(filter(None, place))) for place, _ in others[:_MAX_LEFT_OUT])
    facts = (Fact("not a table of STFs:", names, "assumed"),) if others else ()
    found: list[Curve | ReadError] = []
    for parts, (_, table) in zip(differing([place for place, _ in chosen]), chosen, strict=True):
        label = "_".join(filter(None, parts)) or None
        table.notes = [*table.notes, *(note for _, other in others for note in _as_notes(other))]
        try:
            curves = table_curves(document, table, options, label)
            found += [replace(c, facts=c.facts + facts) if isinstance(c, Curve) else c for c in curves]
        except ReadError as error:
            found.append(error.within(label))
    return found


def _names_a_curve(table: Table) -> bool:
    """Whether a column is time or rate by its name or unit. One of moments could be a catalog's."""
    numeric = [table.headings[i] for i in table.numeric]
    return any(h.is_time or h.has_rate_unit or h.quantity in ("rate", "amplitude") for h in numeric)


def _looks_like_a_curve(table: Table) -> bool:
    """Whether a table without headings has two columns, of which the first rises."""
    if len(table.numeric) != 2 or any(table.headings[i].written for i in table.numeric):
        return False
    first = table.numbers(table.numeric[:1])[0].values
    return len(first) >= MIN_SAMPLES and bool((np.diff(first) > 0).all())


def _as_notes(table: Table) -> list[str]:
    if len(table.numeric) == len(table.headings):
        return table.notes
    rows = zip(*(table.texts(i) for i in range(len(table.headings))), strict=True)
    return [*table.notes, *(": ".join(filter(None, row)) for row in rows)]


class _TableReading:
    def __init__(self, document: Document, table: Table, options: ReadOptions, label: str | None) -> None:
        self.document, self.table, self.options, self.label = document, table, options, label
        self.notes = Notes.of(table.notes)
        self.headings = [
            h if h.written else self.notes.columns.get(i, h) for i, h in enumerate(table.headings)
        ]
        if any(h.written for h in self.headings) and not self.headings[0].written and len(self.headings) > 1:
            unnamed = table.numbers([0])[0].values if 0 in table.numeric else np.empty(0)
            if _counts(unnamed):  # the index that pandas writes
                self.headings[0] = Heading(unit="samples")
        self.columns = Columns(
            self.headings,
            table.numeric,
            options,
            lambda i: is_pulse(table.numbers([i])[0].values),
            document.error,
        )
        self.descriptions = {i: table.texts(i) for i in self.columns.describing}
        first = self._notes_of(np.arange(min(map(len, self.descriptions.values()), default=0))[:1])
        self.pairs = self.columns.pairs(
            has_step=options.dt_s is not None or bool(first.steps),
            has_common_unit=bool(options.units or first.rate_unit(None)),
        )
        self.used = sorted({i for pair in self.pairs for i in (pair.time, pair.rate) if i is not None})
        self.values = dict(zip(self.used, table.numbers(self.used), strict=True))
        self.facts: list[Fact] = []

    def curves(self) -> Iterator[Curve | ReadError]:
        groups, column_labels = self._groups(), self._column_labels()
        self._note_left_out()
        for group, rows in groups.items():
            for pair, column_label in zip(self.pairs, column_labels, strict=True):
                label = "_".join(filter(None, (self.label, group, column_label))) or None
                try:
                    yield self._curve(pair, rows, label)
                except ReadError as error:
                    yield error.within(label)

    def _groups(self) -> dict[str, Ints]:
        """The rows of each id. A column of ids always parts them; another does if time starts again."""
        columns, time = self.columns, self.pairs[0].time
        n_rows = len(self.values[self.pairs[0].rate].values)
        time_values = np.arange(n_rows, dtype=np.float64) if time is None else self.values[time].values
        ids = sorted(columns.event_ids + columns.other_ids)
        sure_ids = [i for i in ids if self.headings[i].name not in _NAMES_OF_STAGES]
        choices: list[tuple[list[int], Basis]] = [(sure_ids, "stated"), (columns.event_ids, "stated")]
        if columns.given_ids:
            choices = [(columns.given_ids, "option")]
        elif time is None or (np.diff(time_values) <= 0).any():
            choices.insert(0, (ids, "stated"))
            others = (*columns.texts, *columns.candidates)
            choices += [([i], "assumed") for i in others if time is not None]
        for candidates, basis in choices:
            texts = {i: self.table.texts(i) for i in candidates if i not in self.used}
            texts = {i: _filled(column) for i, column in texts.items() if len(set(column) - {""}) > 1}
            rows: dict[str, list[int]] = {}
            for row, parts in enumerate(zip(*texts.values(), strict=True)):
                rows.setdefault("_".join(parts), []).append(row)
            if not rows or (basis != "option" and len(rows) * MIN_SAMPLES > n_rows):
                continue
            groups = {key: np.array(found, dtype=np.int64) for key, found in rows.items()}
            if basis != "assumed" or _are_curves([time_values[g] for g in groups.values()]):
                self.facts.append(Fact("id column", " and ".join(map(columns.describe, texts)), basis))
                return groups
        return {"": np.arange(n_rows, dtype=np.int64)}

    def _column_labels(self) -> list[str]:
        if len(self.pairs) == 1:
            return [""]
        labels = [re.sub(r"[()\s]+", "_", self.headings[pair.rate].label).strip("_") for pair in self.pairs]
        counts = Counter(labels)
        return [
            label if label and counts[label] == 1 else f"{label}_{pair.rate + 1}".lstrip("_")
            for label, pair in zip(labels, self.pairs, strict=True)
        ]

    def _note_left_out(self) -> None:
        """Name the columns that could have been STFs too."""
        is_named = self.headings[self.pairs[0].rate].is_rate
        unread = [
            i
            for i, h in enumerate(self.headings)
            if i not in self.used
            and (h.has_rate_unit or (not is_named and i in self.columns.candidates and not h.is_index))
        ]
        if unread and self.options.rate_column is None:
            names = ", ".join(map(self.columns.describe, unread[:_MAX_LEFT_OUT]))
            self.facts.append(Fact("not an STF: column", names, "assumed"))

    def _curve(self, pair: Pair, rows: Ints, label: str | None) -> Curve:
        heading, rate = self.headings[pair.rate], self.values[pair.rate]
        if len(self.pairs) > 1 or label:
            rows = _unpadded(rate, rows)
        lines = None if self.table.lines is None else [self.table.lines[row] for row in rows.tolist()]
        for what, column in (("time", pair.time), ("moment rate", pair.rate)):
            if column is not None:
                self._refuse_faults(what, self.values[column], rows, lines)
        is_named = bool(heading.quantity or heading.unit)
        facts = [self._column_fact("rate column", pair.rate, self.options.rate_column, is_named)]
        notes = self._notes_of(rows)
        curve = Curve(
            np.arange(len(rows)) if pair.time is None else self.values[pair.time].values[rows],
            rate.values[rows],
            rate_unit=self._rate_unit(heading, notes),
            label=label,
            quantity=heading.quantity or notes.quantity,
            lines=lines,
            facts=(*self.facts, *facts),
        )
        return self._timed(curve, pair.time, notes)

    def _rate_unit(self, heading: Heading, notes: Notes) -> str | None:
        """The unit's text, or the whole heading if that casts doubt on it."""
        unit = notes.rate_unit(heading.unit)
        has_stray_factor = len(self.pairs) == 1 and heading.quantity and _STRAY_FACTOR.search(heading.name)
        is_other_quantity = not unit and _OTHER_QUANTITY.search(heading.name)
        return heading.written if has_stray_factor or is_other_quantity else unit

    def _notes_of(self, rows: Ints) -> Notes:
        """The table's notes, with what columns such as "unit" or "dt" say in these rows."""
        said = [
            f"{self.headings[column].written}: {text}"
            for column, texts in self.descriptions.items()
            for text in dict.fromkeys(texts[row] for row in rows.tolist())
            if text
        ]
        return Notes.of([*said, *self.table.notes]) if said else self.notes

    def _column_fact(self, topic: str, column: int, option: str | None, is_named: bool) -> Fact:
        basis: Basis = "option" if option is not None else "stated" if is_named else "assumed"
        return Fact(topic, self.columns.describe(column), basis)

    def _refuse_faults(self, what: str, column: Column, rows: Ints, lines: Sequence[int] | None) -> None:
        for at in np.flatnonzero(np.isnan(column.values[rows])) if column.faults else ():
            if fault := column.faults.get(int(rows[at])):
                cause = fault if fault.startswith("expected") else f"the {what} {fault}"
                raise self.document.error(cause, lines[int(at)] if lines else None)

    def _timed(self, curve: Curve, column: int | None, notes: Notes) -> Curve:
        """The curve with its unit of time, or with times in place of sample numbers."""
        step = TimeStep(notes, self.options, self.document)
        if column is None:
            return step.applied(curve, "the table has no time column. Add one, or give")
        heading, time = self.headings[column], np.asarray(curve.time)
        unit = notes.time_unit(heading.unit)
        is_numbered = bool(re.fullmatch(rf"{TIME_WORD} ?\d+", heading.name))
        is_named = heading.is_time or is_numbered or heading.is_index or kind_of(heading.unit) == "time"
        fact = self._column_fact("time column", column, self.options.time_column, is_named)
        curve = replace(curve, facts=(fact, *curve.facts))
        holds_sample_numbers = heading.is_index or kind_of(unit) == "samples"
        if _counts(time) and not heading.unit:
            is_suspect = (heading.name and not is_named) or notes.mentions_sample_numbers
            holds_sample_numbers |= step.differs_from(1, unit) or bool(
                is_suspect and not (unit or self.options.time_units)
            )
        if holds_sample_numbers:
            numbers = time - time[:1].clip(0)  # negative numbers are lags, and keep their zero
            cause = f"the column {fact.value} holds sample numbers, not times. Give"
            return step.applied(replace(curve, time=numbers), cause)
        if (
            not unit
            and not is_named
            and len(self.pairs) == 1
            and re.search(rf"\b{TIME_WORD}\b", heading.name)
        ):
            unit = heading.written  # as "time_fortnights"
        warnings = step.warnings(time, unit)
        if _counts(time) and not (is_named or unit or notes.steps or self._is_time_given):
            warnings += (
                f"The column {fact.value} goes up in steps of 1, and is taken as seconds. "
                "If it holds sample numbers, give --dt-s.",
            )
        return replace(curve, time_unit=unit, warnings=warnings)

    @property
    def _is_time_given(self) -> bool:
        return bool(self.options.time_units or self.options.dt_s)


def _counts(values: Floats) -> bool:
    """Whether a column runs 0, 1, 2… or 1, 2, 3…"""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _are_curves(times: list[Floats]) -> bool:
    """Whether groups of rows look like separate STFs: in most, time rises and passes a common instant."""
    rising = [time for time in times if len(time) >= MIN_SAMPLES and (np.diff(time) > 0).all()]
    return 2 * len(rising) >= len(times) and max(t[0] for t in rising) < min(t[-1] for t in rising)


def _filled(ids: list[str]) -> list[str]:
    """Ids with each blank filled from above, as a spreadsheet's merged cells mean it."""
    filled = list(ids)
    for row in range(1, len(ids)):
        filled[row] = ids[row] or filled[row - 1]
    return filled


def _unpadded(rate: Column, rows: Ints) -> Ints:
    """The rows without the blanks or NaNs that pad a short curve to the length of the table."""
    is_padding = np.isnan(rate.values[rows])
    for at in np.flatnonzero(is_padding) if rate.faults else ():
        fault = rate.faults.get(int(rows[at]), MISSING)
        is_padding[at] = fault == MISSING or any(
            fault.lower().startswith(f"is {blank!r}") for blank in BLANKS
        )
    filled = np.flatnonzero(~is_padding)
    return rows[filled[0] : filled[-1] + 1] if len(filled) else rows[:0]
