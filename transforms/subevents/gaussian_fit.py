"""Bounded least-squares fit of a sum of Gaussians to evenly spaced samples.

Times are in samples from the first. A row of `pulses` starts with height, centre and σ.
The rows of `bounds` are the lowest and the highest value of each.
"""

import math

import numpy as np
from numba import njit

from ..stf import Floats, Ints

HEIGHT, CENTRE, SIGMA = 0, 1, 2

_REACH_SIGMAS = 4.5  # a pulse counts as zero beyond this, where it is 4e-5 of its height
_MAX_STEPS = 40


@njit(cache=True, nogil=True)
def _evaluate(samples: Floats, pulses: Floats, bells: Floats, spans: Ints, residual: Floats) -> float:
    """Fill in each pulse's span, its unit-height curve there, and the residual; return the sum of squares."""
    for i in range(len(samples)):
        residual[i] = samples[i]
    for k in range(len(pulses)):
        height, centre, sigma = pulses[k, HEIGHT], pulses[k, CENTRE], pulses[k, SIGMA]
        first = max(int(centre - _REACH_SIGMAS * sigma), 0)
        end = min(int(centre + _REACH_SIGMAS * sigma) + 2, len(samples))
        spans[k, 0], spans[k, 1] = first, end
        # The ratio of successive values of a Gaussian is a geometric sequence: no exp in the loop.
        value = math.exp(-0.5 * ((first - centre) / sigma) ** 2)
        ratio = math.exp((centre - first - 0.5) / sigma**2)
        decay = math.exp(-1 / sigma**2)
        for i in range(first, end):
            bells[k, i] = value
            residual[i] -= height * value
            value *= ratio
            ratio *= decay
    squares = 0.0
    for i in range(len(samples)):
        squares += residual[i] * residual[i]
    return squares


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _normal_equations(pulses: Floats, bells: Floats, spans: Ints, residual: Floats, system: Floats) -> None:
    """JᵀJ in the lower triangle of `system` and Jᵀr in its last row, J being the model's Jacobian.

    With z = (t - centre)/σ and g = exp(-z²/2), a pulse's columns of J are g, (height/σ) g z and
    (height/σ) g z². Two pulses are summed only where both are non-zero.
    """
    for a in range(len(pulses)):
        centre_a, per_a = pulses[a, CENTRE], 1 / pulses[a, SIGMA]
        gain_a = pulses[a, HEIGHT] * per_a
        r0 = r1 = r2 = 0.0
        for i in range(spans[a, 0], spans[a, 1]):
            z = (i - centre_a) * per_a
            product = bells[a, np.uint64(i)] * residual[np.uint64(i)]  # unsigned, so that it vectorises
            r0 += product
            r1 += product * z
            r2 += product * z * z
        row = 3 * a
        system[-1, row], system[-1, row + 1], system[-1, row + 2] = r0, r1 * gain_a, r2 * gain_a
        for b in range(a + 1):
            centre_b, per_b = pulses[b, CENTRE], 1 / pulses[b, SIGMA]
            gain_b = pulses[b, HEIGHT] * per_b
            s00 = s01 = s02 = s10 = s11 = s12 = s20 = s21 = s22 = 0.0
            for i in range(max(spans[a, 0], spans[b, 0]), min(spans[a, 1], spans[b, 1])):
                z, w = (i - centre_a) * per_a, (i - centre_b) * per_b
                p0 = bells[a, np.uint64(i)] * bells[b, np.uint64(i)]
                p1 = p0 * z
                p2 = p1 * z
                s00, s01, s02 = s00 + p0, s01 + p0 * w, s02 + p0 * w * w
                s10, s11, s12 = s10 + p1, s11 + p1 * w, s12 + p1 * w * w
                s20, s21, s22 = s20 + p2, s21 + p2 * w, s22 + p2 * w * w
            for j, (sum0, sum1, sum2) in enumerate(((s00, s01, s02), (s10, s11, s12), (s20, s21, s22))):
                gain = gain_a if j else 1.0
                system[row + j, 3 * b] = gain * sum0
                system[row + j, 3 * b + 1] = gain * gain_b * sum1
                system[row + j, 3 * b + 2] = gain * gain_b * sum2


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def _step(
    system: Floats, damping: float, pulses: Floats, bounds: Floats, work: Floats, moved: Floats
) -> None:
    """Solve (JᵀJ + damping diag JᵀJ) δ = Jᵀr by Cholesky and set `moved` to pulses + δ, within bounds.

    A value that presses against its bound is held there.
    """
    n = 3 * len(pulses)
    for i in range(n + 1):  # row n, the right-hand side, gives the forward substitution
        for j in range(min(i + 1, n)):
            total = system[i, j]
            for k in range(j):
                total -= work[i, k] * work[j, k]
            if j < i:
                work[i, j] = total * work[j, j]
                continue
            value, push = pulses[i // 3, i % 3], system[n, i]
            is_held = value <= bounds[0, i % 3] if push < 0 else value >= bounds[1, i % 3]
            pivot = total + damping * system[i, i]
            work[i, i] = 0.0 if is_held or pivot < 1e-30 else 1 / math.sqrt(pivot)
    for i in range(n - 1, -1, -1):
        change = work[n, i] * work[i, i]
        for k in range(i):
            work[n, k] -= change * work[i, k]
        # The linear model holds for about half a σ.
        limit = math.inf if i % 3 == HEIGHT else 0.5 * pulses[i // 3, SIGMA]
        value = pulses[i // 3, i % 3] + min(max(change, -limit), limit)
        moved[i // 3, i % 3] = min(max(value, bounds[0, i % 3]), bounds[1, i % 3])


@njit(cache=True, nogil=True)
def fit(samples: Floats, pulses: Floats, bounds: Floats, tolerance: float) -> Floats:
    """Move `pulses` in place to a least-squares minimum (Levenberg-Marquardt); return the residual.

    It stops when a step lowers the sum of squares by less than the share `tolerance`, or after 40 steps.
    """
    count = len(pulses)
    bells, spans = np.empty((count, len(samples))), np.empty((count, 2), np.int64)
    system, work = np.empty((3 * count + 1, 3 * count)), np.empty((3 * count + 1, 3 * count))
    residual, moved = np.empty(len(samples)), np.empty((count, 3))
    squares = _evaluate(samples, pulses, bells, spans, residual)
    damping, is_better = 0.01, True
    for _ in range(_MAX_STEPS):
        if is_better:
            _normal_equations(pulses, bells, spans, residual, system)
        _step(system, damping, pulses, bounds, work, moved)
        gain = squares - _evaluate(samples, moved, bells, spans, residual)
        is_better = gain >= 0
        if not is_better:
            damping *= 8
            continue
        for k in range(count):
            for j in range(3):
                pulses[k, j] = moved[k, j]
        if gain <= tolerance * squares:
            break
        squares -= gain
        damping = max(damping / 4, 1e-7)
    if not is_better:
        _evaluate(samples, pulses, bells, spans, residual)
    return residual
