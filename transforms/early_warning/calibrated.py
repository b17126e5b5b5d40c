"""The `calibrated` early warning, and the two baselines that are fitted in the same way without subevents.

At each update of the published rule, an estimator gives a final magnitude, a 90% interval, and the
probabilities of passing Mw 7, 7.5 and 8. Its terms use only what is known at the time of issue.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ParameterError
from ..stf import Floats, Ints, StfBatch
from .published import MagnitudeUpdate, ReplayColumns, replay_batch
from .regression import MIN_UPDATES, Regression, Terms, fit

TERMS = (
    "constant",
    "released_mw",  # less 6
    "shortfall_mw",  # of released Mw below 5.8, which few of SCARDEC's earthquakes end under
    "published_mw",  # the published estimator's, less 6
    "log_time",  # log10 of the time of issue in s
    "log_count",  # log10 of the number of updates so far
    "log_peak",  # log10 of this subevent's peak rate in 1e18 N m/s
    "log_highest_peak",  # the same for the highest so far
)
_RELEASED_AND_TIME = ("constant", "released_mw", "shortfall_mw", "log_time")
# The terms of each estimator. The last two terms are those of the STF itself, with no decomposition.
ESTIMATORS = {
    "calibrated": TERMS,
    "released_and_time": _RELEASED_AND_TIME,
    "released_time_and_rate": (*_RELEASED_AND_TIME, "log_rate", "log_highest_rate"),
}


@dataclass(frozen=True)
class Calibration:
    """One estimator's regressions, such that no dated earthquake is served by one that was trained on it."""

    full: Regression  # trained on every year of `without_year`; serves all other years
    without_year: Mapping[int, Regression]  # trained on the rest; serves that year

    def __post_init__(self) -> None:
        for regression in (self.full, *self.without_year.values()):
            if tuple(regression.coefficients) not in ESTIMATORS.values():
                raise ParameterError(f"no estimator has the terms {', '.join(regression.coefficients)}")

    def to_json(self) -> str:
        """Text that `from_json` reads back exactly, with one field of a regression to a line."""
        named = {"full": self.full} | {f"without_{year}": one for year, one in self.without_year.items()}
        blocks = [
            f' "{name}": {{\n'
            + ",\n".join(f'  "{field}": {json.dumps(value)}' for field, value in asdict(one).items())
            + "\n }"
            for name, one in named.items()
        ]
        return "{\n" + ",\n".join(blocks) + "\n}\n"

    @classmethod
    def from_json(cls, text: str) -> "Calibration":
        """Read the text of `to_json`, or raise ParameterError."""
        try:
            named = {name: Regression(**values) for name, values in json.loads(text).items()}
            full = named.pop("full")
            return cls(full, {int(name.removeprefix("without_")): one for name, one in named.items()})
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise ParameterError(
                f"this is not a calibration ({type(error).__name__}: {error}). "
                "Run `make calibration` to write a new one."
            ) from None


@dataclass(frozen=True, eq=False)
class CalibratedColumns:
    """One entry per update, in the order given."""

    stf_index: Ints
    estimated_mw: Floats
    mw_low: Floats  # 90% interval
    mw_high: Floats
    mean_mw: Floats  # baseline: always the training mean
    offset_mw: Floats  # baseline: released Mw plus a constant
    probability_mw7: Floats  # that the final Mw is 7 or more
    probability_mw7_5: Floats
    probability_mw8: Floats


def train(
    stfs: StfBatch, years: ArrayLike, *, before_year: int = 2010, estimator: str = "calibrated"
) -> Calibration:
    """Fit one of `ESTIMATORS` to the STFs from before `before_year`. `years` has one entry per STF."""
    if np.shape(years) != (len(stfs),):
        raise ParameterError(f"years must have one entry for each of the {len(stfs)} STFs.")
    updates = replay_batch(stfs)
    year = np.asarray(years, np.float64)[updates.stf_index]
    terms = _terms(updates.stf_index, vars(updates))
    is_used = year < before_year

    def fitted(rows: Ints) -> Regression:
        if len(rows) < MIN_UPDATES:
            raise ParameterError(
                f"a fit needs {MIN_UPDATES} updates from before {before_year}, even with one year left "
                f"out, and has {len(rows)}. Give more earthquakes, from several years."
            )
        own_terms = {name: terms[name][rows] for name in ESTIMATORS[estimator]}
        return fit(own_terms, updates.released_mw[rows], updates.final_mw[rows])

    return Calibration(
        fitted(np.flatnonzero(is_used)),
        {int(out): fitted(np.flatnonzero(is_used & (year != out))) for out in np.unique(year[is_used])},
    )


def apply(
    calibration: Calibration, updates: ReplayColumns, years: ArrayLike | None = None
) -> CalibratedColumns:
    """Estimates for the updates of the published rule. `years` has one entry per STF, NaN if unknown."""
    stf_index = updates.stf_index
    year = np.full(len(stf_index), np.nan) if years is None else np.asarray(years, np.float64)[stf_index]
    terms = _terms(stf_index, vars(updates))
    values = calibration.full.predict(terms, updates.released_mw)
    for left_out, regression in calibration.without_year.items():
        if len(rows := np.flatnonzero(year == left_out)):
            own_terms = {name: terms[name][rows] for name in regression.coefficients}
            values[:, rows] = regression.predict(own_terms, updates.released_mw[rows])
    return CalibratedColumns(stf_index, *values)


def apply_stream(
    calibration: Calibration, updates: Sequence[MagnitudeUpdate], year: int | None = None
) -> CalibratedColumns:
    """Estimates for all of a MagnitudeEstimator's `updates` so far. The last entry is the current one.

    They assume that the earthquake ends at Mw 5.5 or more. With its `year`, a training earthquake gets the
    regression that left that year out.

    >>> from stfdb import load_calibration
    >>> from stfdb.transforms import MagnitudeEstimator
    >>> time_s = np.arange(0, 21, 0.1)
    >>> updates = MagnitudeEstimator().feed(time_s, 1e19 * np.exp(-((time_s - 20) ** 2) / 50))
    >>> now = apply_stream(load_calibration(), updates)
    >>> round(updates[-1].released_mw, 1), float(now.probability_mw7[-1])  # Mw 7 is passed already
    (7.1, 1.0)
    """
    if [update.update_index for update in updates] != list(range(1, len(updates) + 1)):
        raise ParameterError("updates must run from the earthquake's first. Pass `estimator.updates`.")
    regression = calibration.full if year is None else calibration.without_year.get(year, calibration.full)
    stf_index = np.zeros(len(updates), np.int64)
    columns = {
        field.name: np.array([getattr(update, field.name) for update in updates], np.float64)
        for field in fields(MagnitudeUpdate)
    }
    values = regression.predict(_terms(stf_index, columns), columns["released_mw"])
    return CalibratedColumns(stf_index, *values)


def _terms(stf_index: Ints, updates: Mapping[str, Floats]) -> Terms:
    """Every estimator's terms, from the fields of MagnitudeUpdate as columns."""
    log_peak = np.log10(updates["peak_rate_nm_s"]) - 18
    return {
        "constant": np.ones(len(stf_index)),
        "released_mw": updates["released_mw"] - 6,
        "shortfall_mw": np.maximum(5.8 - updates["released_mw"], 0),
        "published_mw": updates["estimated_mw"] - 6,
        "log_time": np.log10(updates["issued_time_s"]),
        "log_count": np.log10(updates["update_index"]),
        "log_peak": log_peak,
        # Complex numbers are ordered by real part first, so this running maximum starts afresh with each STF.
        "log_highest_peak": np.maximum.accumulate(stf_index + 1j * log_peak).imag,
        "log_rate": np.log10(updates["stf_rate_nm_s"]) - 18,
        "log_highest_rate": np.log10(updates["highest_rate_nm_s"]) - 18,
    }
