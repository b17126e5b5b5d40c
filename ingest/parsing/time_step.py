"""The time step that a table's notes state or that the user gives."""

import math
from dataclasses import replace

import numpy as np

from stfdb.transforms import wording
from stfdb.transforms.stf import Floats

from ..account import Basis, Fact
from ..files.document import Document
from ..options import ReadOptions
from ..records import Curve
from .notes import Notes
from .units import parse_unit


class TimeStep:
    """A step gives the times of a table that has none, and is a check on one that has."""

    def __init__(self, notes: Notes, options: ReadOptions, document: Document) -> None:
        self._notes, self._options, self._document = notes, options, document
        time_unit = notes.time_unit(None)
        steps_s = [self._seconds(step, unit or time_unit) for step, unit in notes.steps]
        is_clear = steps_s and 0 < max(steps_s) < 1.001 * min(steps_s)
        self._stated_s = steps_s[0] if is_clear else None
        self._has_unit = any(unit or time_unit for _, unit in notes.steps)

    def applied(self, curve: Curve, lack: str) -> Curve:
        """A curve of sample numbers with their times. `lack` starts the error if there is no step."""
        stated_s, given_s = self._stated_s, self._options.dt_s
        if stated_s and given_s and not math.isclose(stated_s, given_s, rel_tol=1e-3):
            raise self._document.error(
                f"the file gives a time step of {stated_s:g} s, but --dt-s says {given_s:g}. "
                "Correct one of them."
            )
        if not (step_s := given_s or stated_s):
            unclear = " What the file says about it is not understood." if self._notes.steps else ""
            raise self._document.error(f"{lack} the time step with --dt-s.{unclear}")
        basis: Basis = "option" if given_s else "stated" if self._has_unit else "assumed"
        facts = (
            Fact("time step", wording.duration(step_s), "option" if given_s else "stated"),
            Fact("time unit", "s", basis),
            Fact("time origin", "the first sample", "assumed"),
        )
        time_s = np.asarray(curve.time) * step_s
        return replace(curve, time=time_s, time_unit="s", facts=(*curve.facts, *facts))

    def differs_from(self, step: float, unit: str | None) -> bool:
        """Whether a step is known, and is not this one of a column in `unit`."""
        known_s, found_s = self._options.dt_s or self._stated_s, self._seconds(step, unit)
        return bool(known_s and found_s and not math.isclose(known_s, found_s, rel_tol=0.01))

    def warnings(self, time: Floats, unit: str | None) -> tuple[str, ...]:
        """A warning if a column of time has another step."""
        if len(time) < 2 or not self.differs_from(step := (time[-1] - time[0]) / (len(time) - 1), unit):
            return ()
        source = "--dt-s" if self._options.dt_s else "the file's notes"
        return (
            f"The time column has a step of {wording.duration(self._seconds(step, unit))}, not the "
            f"{wording.duration(self._options.dt_s or self._stated_s)} of {source}. The column is believed; "
            "if its unit is another, give --time-units.",
        )

    def _seconds(self, step: float, text: str | None) -> float:
        """A step in seconds, or 0 if its unit is not one of time."""
        unit = parse_unit(text or self._options.time_units or "s")
        return step * float(unit.size) if unit and unit.kind == "time" else 0
