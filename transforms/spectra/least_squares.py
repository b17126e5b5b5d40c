"""Many small least-squares problems at once, each with two bounded parameters.

SciPy solves one problem a call, which for a catalog costs far more than the arithmetic does.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats

# Takes parameters of shape (2, rows, 1). Gives the curve and its derivative in each, all (rows, points).
Curve = Callable[[Floats], tuple[Floats, Floats, Floats]]

_TOLERANCE = 1e-6
_MAX_STEPS = 100
_LONGEST_STEP = 1.0


def fit_rows(
    curve: Curve, observed: Floats, weight: Floats, start: Floats, low: Floats, high: Floats
) -> tuple[Floats, Floats]:
    """The parameters, of shape (2, rows), that bring a curve nearest to each row, and the RMS residuals.

    `weight` is 1 for the points that count and 0 for the others. Each row takes Gauss-Newton steps,
    shortened until they lower its misfit, and stops by itself, so no result depends on another row.
    """
    best, trial = start.copy(), start.copy()
    least, step = np.full(len(observed), np.inf), np.zeros_like(start)
    rows = np.arange(len(observed))
    for _ in range(_MAX_STEPS):
        if not len(rows):
            break
        counts = weight[rows]
        values, first, second = curve(trial[:, rows, None])
        residual = (observed[rows] - values) * counts
        squares = _dot(residual, residual)
        is_better = squares < least[rows]
        better = rows[is_better]
        best[:, better], least[better] = trial[:, better], squares[is_better]
        onward = _gauss_newton_step(
            residual, first * counts, second * counts, trial[1, rows], low[1], high[1]
        )
        step[:, rows] = np.where(is_better, onward, step[:, rows] / 3)
        trial[:, rows] = np.clip(best[:, rows] + step[:, rows], low[:, None], high[:, None])
        rows = rows[np.abs(trial[:, rows] - best[:, rows]).max(axis=0) > _TOLERANCE]
    return best, np.sqrt(least / weight.sum(axis=1))


def _dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", a, b))


def _gauss_newton_step(
    residual: Floats, first: Floats, second: Floats, value: Floats, low: float, high: float
) -> Floats:
    """The step that would end a linear problem, with the second parameter (`value`) kept within bounds."""
    aa, ab, bb = _dot(first, first), _dot(first, second), _dot(second, second)
    ar, br = _dot(first, residual), _dot(second, residual)
    free = (aa * br - ab * ar) / np.maximum(aa * bb - ab * ab, 1e-300)
    second_step = np.clip(free, low - value, high - value)
    step = np.array([(ar - ab * second_step) / aa, second_step])
    return np.asarray(step / np.maximum(np.abs(step).max(axis=0) / _LONGEST_STEP, 1))
