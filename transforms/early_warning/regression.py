"""One estimator's fit to one training set: the final magnitude, its interval and its chance to pass a size.

The magnitude still to come (final Mw less released Mw) is a least-squares sum of the estimator's terms. The
interval adds the 5th and 95th percentiles of the training errors among similar predictions. The log-odds of
passing a threshold are another sum of those terms and of the gap from the released magnitude up to it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..errors import ParameterError
from ..stf import Floats

Terms = Mapping[str, Floats]  # by name, with one entry per update

THRESHOLDS_MW = (7.0, 7.5, 8.0)
_GAP_TERMS = ("gap_mw", "log_gap")  # the threshold less the released Mw, and its natural logarithm
_KNOTS = 10
MIN_UPDATES = 20 * _KNOTS  # for a 5th percentile at every knot
_DECIMALS = 4
_RIDGE = 1e-3  # keeps the log-odds finite when no training earthquake passes a threshold


@dataclass(frozen=True)
class Regression:
    """What is learned from one training set."""

    coefficients: Mapping[str, float]  # of the magnitude to come, by term
    knots: Sequence[float]  # predictions of the magnitude to come, rising
    error_low: Sequence[float]  # at each knot, the 5th percentile of outcome less prediction
    error_high: Sequence[float]  # the 95th
    mean_mw: float  # baseline: mean final Mw over the updates
    offset: float  # baseline: mean of final less released Mw
    log_odds: Mapping[str, float] = field(default_factory=dict)  # by term; without, probabilities are NaN

    def __post_init__(self) -> None:
        if self.log_odds and set(self.log_odds) != {*self.coefficients, *_GAP_TERMS}:
            raise ParameterError(f"log_odds must have the terms of coefficients, and {_GAP_TERMS}")
        table = np.array([self.knots, self.error_low, self.error_high], np.float64)
        values = [*self.coefficients.values(), *self.log_odds.values(), self.mean_mw, self.offset]
        if not (table.size and np.isfinite(table).all() and np.isfinite(np.array(values, np.float64)).all()):
            raise ParameterError("every value must be a finite number")

    def predict(self, terms: Terms, released_mw: Floats) -> Floats:
        """Rows of the estimate, its interval's ends, the two constant baselines, and each probability."""
        to_come = _weighted_sum(self.coefficients, terms)
        low = to_come + np.minimum(np.interp(to_come, self.knots, self.error_low), 0)
        high = np.maximum(to_come, self.knots[0])
        high += np.maximum(np.interp(high, self.knots, self.error_high), 0)
        magnitudes = released_mw + np.maximum([to_come, low, high], 0)
        chances = [self._chance(terms, released_mw, threshold_mw) for threshold_mw in THRESHOLDS_MW]
        baselines = np.full(len(to_come), self.mean_mw), released_mw + self.offset
        return np.array([*magnitudes, *baselines, *np.minimum.accumulate(chances)])

    def _chance(self, terms: Terms, released_mw: Floats, threshold_mw: float) -> Floats:
        if not self.log_odds:
            return np.full(len(released_mw), np.nan)
        chance = _logistic(_weighted_sum(self.log_odds, _with_gap(terms, released_mw, threshold_mw)))
        return np.where(released_mw >= threshold_mw, 1.0, chance)


def fit(terms: Terms, released_mw: Floats, final_mw: Floats) -> Regression:
    """Least squares, percentiles of its errors in ten equal groups by prediction, and the log-odds."""
    to_come, design = final_mw - released_mw, np.array(list(terms.values()))
    coefficients = np.linalg.lstsq(design.T, to_come)[0].round(_DECIMALS)
    predicted = coefficients @ design
    table = [
        [np.median(predicted[group]), *np.percentile(to_come[group] - predicted[group], [5, 95])]
        for group in np.array_split(np.argsort(predicted, kind="stable"), _KNOTS)
    ]
    knots, error_low, error_high = np.round(table, _DECIMALS).T.tolist()
    return Regression(
        dict(zip(terms, coefficients.tolist(), strict=True)),
        knots,
        error_low,
        error_high,
        round(float(final_mw.mean()), _DECIMALS),
        round(float(to_come.mean()), _DECIMALS),
        _fit_log_odds(terms, released_mw, final_mw),
    )


def _fit_log_odds(terms: Terms, released_mw: Floats, final_mw: Floats) -> dict[str, float]:
    """One logistic regression over each update with each threshold that it has not yet passed.

    The thresholds share their coefficients, because too few earthquakes pass Mw 8 for a fit of their own.
    """
    is_open = np.concatenate([released_mw < mw for mw in THRESHOLDS_MW])
    has_passed = np.concatenate([final_mw >= mw for mw in THRESHOLDS_MW])[is_open]
    design = np.hstack([list(_with_gap(terms, released_mw, mw).values()) for mw in THRESHOLDS_MW])[:, is_open]
    weights = np.zeros(len(design))
    for _ in range(50):  # Newton's method, which needs about 12 steps
        chance = _logistic(weights @ design)
        curvature = (design * chance * (1 - chance)) @ design.T + _RIDGE * np.eye(len(design))
        step = np.linalg.solve(curvature, design @ (has_passed - chance) - _RIDGE * weights)
        weights += step
        if np.abs(step).max() < 1e-6:
            break
    return dict(zip([*terms, *_GAP_TERMS], weights.round(_DECIMALS).tolist(), strict=True))


def _with_gap(terms: Terms, released_mw: Floats, threshold_mw: float) -> Terms:
    gap_mw = np.maximum(threshold_mw - released_mw, 1e-9)
    return {**terms, "gap_mw": gap_mw, "log_gap": np.log(gap_mw)}


def _weighted_sum(weights: Mapping[str, float], terms: Terms) -> Floats:
    """Summed term by term: a matrix product would round differently for each number of updates."""
    return sum((weights[name] * terms[name] for name in weights), np.zeros_like(terms["constant"]))


def _logistic(log_odds: Floats) -> Floats:
    return np.exp(-np.logaddexp(0.0, -log_odds))
