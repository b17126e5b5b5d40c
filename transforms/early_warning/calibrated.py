"""The `calibrated` early-warning estimator: a final magnitude and a 90% interval at each update.

The magnitude still to come (final Mw less released Mw) is a linear function of `TERMS`, which use only an
STF's updates so far. The interval adds the 5th and 95th percentiles of the training errors among similar
predictions. Nothing falls below the magnitude already released.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..errors import ParameterError
from ..stf import Floats, Ints, StfBatch
from .published import MagnitudeUpdate, ReplayColumns, replay_batch

TERMS = (
    "constant",
    "released_mw",  # less 6
    "shortfall_mw",  # of released Mw below 5.8, about the smallest final Mw in SCARDEC
    "published_mw",  # the published estimator's, less 6
    "log_time",  # log10 of the time of issue in s
    "log_count",  # log10 of the number of updates so far
    "log_peak",  # log10 of this subevent's peak rate in 1e18 N m/s
    "log_highest_peak",  # the same for the highest so far
)
_INPUTS = ("update_index", "issued_time_s", "peak_rate_nm_s", "estimated_mw", "released_mw")
_KNOTS = 10
_MIN_UPDATES = 20 * _KNOTS  # for a 5th percentile at every knot
_DECIMALS = 4


@dataclass(frozen=True)
class MagnitudeModel:
    """What is learned from one training set. Every value is in magnitude units."""

    coefficients: Mapping[str, float]  # by term
    knots: Sequence[float]  # predictions of the magnitude to come, rising
    error_low: Sequence[float]  # at each knot, the 5th percentile of outcome less prediction
    error_high: Sequence[float]  # the 95th
    mean_mw: float  # baseline: mean final Mw over the updates
    offset: float  # baseline: mean of final less released Mw

    def __post_init__(self) -> None:
        if set(self.coefficients) != set(TERMS):
            raise ParameterError(f"coefficients must be those of {', '.join(TERMS)}")
        table = np.array([self.knots, self.error_low, self.error_high], np.float64)
        values = np.array([*self.coefficients.values(), self.mean_mw, self.offset], np.float64)
        if not (table.size and np.isfinite(table).all() and np.isfinite(values).all()):
            raise ParameterError("every value must be a finite number")


@dataclass(frozen=True)
class Calibration:
    """Models such that no dated earthquake is estimated by one that was trained on it."""

    full: MagnitudeModel  # trained on every year of `without_year`; serves all other years
    without_year: Mapping[int, MagnitudeModel]  # trained on the rest; serves that year

    def to_json(self) -> str:
        """Text that `from_json` reads back exactly, one model's field to a line."""
        models = {"full": self.full} | {f"without_{year}": model for year, model in self.without_year.items()}
        blocks = [
            f' "{name}": {{\n'
            + ",\n".join(f'  "{field}": {json.dumps(value)}' for field, value in asdict(model).items())
            + "\n }"
            for name, model in models.items()
        ]
        return "{\n" + ",\n".join(blocks) + "\n}\n"

    @classmethod
    def from_json(cls, text: str) -> "Calibration":
        """Read the text of `to_json`, or raise ParameterError."""
        try:
            models = {name: MagnitudeModel(**fields) for name, fields in json.loads(text).items()}
            full = models.pop("full")
            return cls(full, {int(name.removeprefix("without_")): model for name, model in models.items()})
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


def train(batch: StfBatch, years: ArrayLike, *, before_year: int = 2010) -> Calibration:
    """Fit to the STFs from before `before_year`, and ignore the rest. `years` has one entry per STF."""
    if np.shape(years) != (len(batch),):
        raise ParameterError(f"years must have one entry for each of the {len(batch)} STFs.")
    updates = replay_batch(batch)
    year = np.asarray(years, np.float64)[updates.stf_index]
    terms = _terms(updates.stf_index, *(getattr(updates, name) for name in _INPUTS))
    is_used = year < before_year

    def fitted(rows: Ints) -> MagnitudeModel:
        if len(rows) < _MIN_UPDATES:
            raise ParameterError(
                f"a model needs {_MIN_UPDATES} updates from before {before_year}, even with one year left "
                f"out, and has {len(rows)}. Give more earthquakes, from several years."
            )
        return _fit(terms[:, rows], updates.released_mw[rows], updates.final_mw[rows])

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
    terms = _terms(stf_index, *(getattr(updates, name) for name in _INPUTS))
    values = _estimate(calibration.full, terms, updates.released_mw)
    for left_out, model in calibration.without_year.items():
        rows = np.flatnonzero(year == left_out)
        values[:, rows] = _estimate(model, terms[:, rows], updates.released_mw[rows])
    return CalibratedColumns(stf_index, *values)


def apply_stream(
    calibration: Calibration, updates: Sequence[MagnitudeUpdate], year: int | None = None
) -> CalibratedColumns:
    """The same for all of a MagnitudeEstimator's `updates` so far. The last entry is the current estimate."""
    if [update.update_index for update in updates] != list(range(1, len(updates) + 1)):
        raise ParameterError("updates must run from the earthquake's first. Pass `estimator.updates`.")
    model = calibration.full if year is None else calibration.without_year.get(year, calibration.full)
    stf_index = np.zeros(len(updates), np.int64)
    inputs = [np.array([getattr(update, name) for update in updates], np.float64) for name in _INPUTS]
    return CalibratedColumns(stf_index, *_estimate(model, _terms(stf_index, *inputs), inputs[-1]))


def _terms(
    stf_index: Ints,
    count: Floats,
    time_s: Floats,
    peak_nm_s: Floats,
    published_mw: Floats,
    released_mw: Floats,
) -> Floats:
    """One row for each of `TERMS` and one column per update."""
    log_peak = np.log10(peak_nm_s) - 18
    # Complex numbers are ordered by real part first, so this running maximum starts afresh with each STF.
    log_highest_peak = np.maximum.accumulate(stf_index + 1j * log_peak).imag
    return np.array(
        [
            np.ones(len(stf_index)),
            released_mw - 6,
            np.maximum(5.8 - released_mw, 0),
            published_mw - 6,
            np.log10(time_s),
            np.log10(count),
            log_peak,
            log_highest_peak,
        ]
    )


def _fit(terms: Floats, released_mw: Floats, final_mw: Floats) -> MagnitudeModel:
    """Least squares, then percentiles of the errors in ten equal groups by prediction."""
    to_come = final_mw - released_mw
    coefficients = np.linalg.lstsq(terms.T, to_come)[0].round(_DECIMALS)
    predicted = coefficients @ terms
    table = [
        [np.median(predicted[group]), *np.percentile(to_come[group] - predicted[group], [5, 95])]
        for group in np.array_split(np.argsort(predicted, kind="stable"), _KNOTS)
    ]
    knots, error_low, error_high = np.round(table, _DECIMALS).T.tolist()
    return MagnitudeModel(
        dict(zip(TERMS, coefficients.tolist(), strict=True)),
        knots,
        error_low,
        error_high,
        round(float(final_mw.mean()), _DECIMALS),
        round(float(to_come.mean()), _DECIMALS),
    )


def _estimate(model: MagnitudeModel, terms: Floats, released_mw: Floats) -> Floats:
    """One row for each magnitude column of `CalibratedColumns`."""
    predicted = np.zeros(len(released_mw))
    for name, term in zip(TERMS, terms, strict=True):  # a matrix product would round by batch size
        predicted += model.coefficients[name] * term
    low = predicted + np.minimum(np.interp(predicted, model.knots, model.error_low), 0)
    high = np.maximum(predicted, model.knots[0])
    high += np.maximum(np.interp(high, model.knots, model.error_high), 0)
    magnitudes = released_mw + np.maximum([predicted, low, high], 0)
    return np.array([*magnitudes, np.full(len(predicted), model.mean_mw), released_mw + model.offset])
