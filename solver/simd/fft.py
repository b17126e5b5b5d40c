"""Real Fourier transforms for the time loop, in single precision.

A spectrum is stored in blocks of 16: the real parts of eight modes, then their imaginary parts. The solver
treats each mode alone, so their order is free, and a plan says which mode lies where.

A power of two from 128 on uses the vector code in `butterflies`. Any other length goes through pocketfft,
which the package rocket-fft lets numba call as `np.fft`.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import WIDTH, Floats, Singles, aligned
from .butterflies import BLOCK, GROUP, merge_all, split_all
from .tracing import call_numba


class PowerOfTwoPlan(NamedTuple):
    """The factors w of each split, as (cos, sin), and the matrices for the last real remainder."""

    roots: Singles
    lane_roots: Singles
    real_forward: Singles
    real_inverse: Singles


class AnyLengthPlan(NamedTuple):
    """A transform by pocketfft."""

    nodes: int


Plan = PowerOfTwoPlan | AnyLengthPlan


def make_plan(nodes: int) -> tuple[Plan, Floats, float]:
    """A plan, the number |k| of the mode in each place, and the gain of a transform and its inverse."""
    if nodes < GROUP or nodes & (nodes - 1):
        modes = np.arange(1.0, nodes // 2 + 1)
        return AnyLengthPlan(nodes), np.pad(modes, (0, -len(modes) % WIDTH)), 1.0

    # turns[s][b]: after s stages, remainder b is modulo zᵐ - exp(2πi turns). Remainder 0 is the real one.
    turns = [np.zeros(1)]
    while len(turns[-1]) < nodes // 2:
        halves = np.stack([turns[-1] / 2, turns[-1] / 2 + 0.5], axis=1).ravel()
        halves[1] = 0.25
        turns.append(halves)

    def roots(stage: Floats) -> Floats:
        return np.stack([np.cos(np.pi * stage), np.sin(np.pi * stage)])

    def by_lane(stage: Floats) -> Floats:
        return stage.reshape(nodes // GROUP, WIDTH, -1).transpose(0, 2, 1)

    in_lanes = np.concatenate([by_lane(stage) for stage in turns[-4:-1]], axis=1)
    last = by_lane(turns[-1]).copy()
    last[0, :, 0] = np.arange(1, WIDTH + 1) / BLOCK
    angle = 2 * np.pi * np.outer(last[0, :, 0], np.arange(BLOCK))
    matrix = np.stack([np.cos(angle), np.sin(angle)], axis=1).reshape(BLOCK, BLOCK)
    inverse = matrix.copy()
    inverse[-2:] /= 2  # the Nyquist mode has no mirror image
    plan = PowerOfTwoPlan(
        aligned(roots(turns[-4]).T),  # every stage's list begins with that of the stage before
        aligned(roots(in_lanes).transpose(1, 2, 0, 3)),
        aligned(matrix.T),
        aligned(inverse),
    )
    return plan, nodes * np.minimum(last, 1 - last).ravel(), nodes / 2


def forward(plan: Plan, x: Singles, spectrum: Singles) -> None:
    """Put the spectrum of `x`, without its mean, into `spectrum`. Spoils `x`. For traced callers only."""
    if isinstance(plan, PowerOfTwoPlan):
        split_all(x, spectrum, plan.roots, plan.lane_roots, plan.real_forward)
    else:
        call_numba(_forward_any_length, plan.nodes, x, spectrum)


def inverse(plan: Plan, spectrum: Singles, x: Singles) -> None:
    """Undo `forward`, but for the plan's gain. Spoils `spectrum`. For traced callers only."""
    if isinstance(plan, PowerOfTwoPlan):
        merge_all(spectrum, x, plan.roots, plan.lane_roots, plan.real_inverse)
    else:
        call_numba(_inverse_any_length, plan.nodes, spectrum, x)


def _forward_any_length(nodes: int, x: Singles, spectrum: Singles) -> None:
    modes = np.fft.rfft(x[:nodes])
    for index in range(nodes // 2):
        at = index + index // WIDTH * WIDTH
        spectrum[at], spectrum[at + WIDTH] = modes[index + 1].real, modes[index + 1].imag


def _inverse_any_length(nodes: int, spectrum: Singles, x: Singles) -> None:
    modes = np.zeros(nodes // 2 + 1, np.complex64)
    for index in range(nodes // 2):
        at = index + index // WIDTH * WIDTH
        modes[index + 1] = complex(spectrum[at], spectrum[at + WIDTH])
    samples = np.fft.irfft(modes, nodes)
    for index in range(nodes):
        x[index] = samples[index]
