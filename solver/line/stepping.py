"""The time loop: Heun's method on the fault, and the history of each mode as one-step recursions.

Stress is in units of the largest strength drop, slip rate in that stress over the impedance μ/2β, and slip
in that rate times the time step. With h = |k|β dt, a mode's stress at the next step is then

    f = -h [u - W(h) v / 2 - Re Σⱼ aⱼ yⱼ],      yⱼ <- exp(-bⱼ h) (yⱼ + v)

where the second term raises the latest rate's weight to 3/2, and the very first rate enters y halved.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy as np
from numba import njit

from .. import elastodynamics
from ..arrays import WIDTH, Floats, Singles, aligned
from ..elastodynamics import AMPLITUDES, EXPONENTS, fitted_kernel
from ..simd import butterflies, fft, lanes, tracing
from ..simd.butterflies import BLOCK
from ..simd.fft import Plan, forward, inverse, make_plan
from ..simd.lanes import Lanes, add_total, broadcast, load, positive_part, splat, store, where_positive
from ..simd.tracing import Variable, checksum, choose, span, traced, when

_TERMS = len(EXPONENTS)


class Medium(NamedTuple):
    """What a grid's modes need at every step. Read only, and shared between runs."""

    stiffness: Singles  # -h, over the gain of the transforms
    latest: Singles  # W(h) / 2
    decay: Singles  # exp(-bⱼ h) - 1: the difference keeps its digits when h is small
    amplitudes: Singles  # aⱼ


class Fault(NamedTuple):
    """One value a node, padded with nodes that never slip."""

    load: Singles  # prestress above the dynamic strength
    drop: Singles  # static strength above the dynamic
    weakening: Singles  # strength lost per unit of slip
    rate: Singles
    slip: Singles
    wear: Singles  # the slip that has weakened the node
    steps_intact: Singles
    stress: Singles  # f, at the latest step
    scratch: Singles


class Modes(NamedTuple):
    """The state of each mode."""

    slip: Singles
    history: Singles  # yⱼ, for the real and then the imaginary part of the mode
    known_stress: Singles  # the next step's f, but for the trial rate's share
    scratch: Singles


@lru_cache(maxsize=4)
def make_medium(nodes: int, courant: float) -> tuple[Plan, Medium]:
    """The tables for a grid and a time step."""
    plan, modes, gain = make_plan(nodes)
    h = 2 * np.pi * courant / nodes * modes
    decay = np.expm1(-h.reshape(-1, 1, WIDTH) * EXPONENTS[:, None])
    return plan, Medium(
        aligned(-h / gain),
        aligned(fitted_kernel(h) / 2),
        aligned(np.stack([decay.real, decay.imag], axis=2)),
        aligned(np.stack([AMPLITUDES.real, AMPLITUDES.imag], axis=1)),
    )


def initial_state(medium: Medium, load: Floats, drop: Floats, weakening: Floats) -> tuple[Fault, Modes]:
    """A fault that has not slipped yet."""
    size = len(load) + -len(load) % WIDTH
    fault = Fault(*(aligned(values, size) for values in (load, drop, weakening, *[np.empty(0)] * 6)))
    spectrum = 2 * medium.stiffness.size
    return fault, Modes(*(aligned([], spectrum * copies) for copies in (1, 2 * _TERMS, 1, 1)))


def _predict_stress(medium: Medium, modes: Modes, weight: Lanes) -> None:
    """Take the rate's spectrum from `scratch` into the history, and leave the first pass's stress there."""
    stiffness, latest, decay, amplitudes = medium
    slip, history, known_stress, scratch = modes
    half = splat(0.5)
    for mode in span(0, stiffness.size, WIDTH):
        for part in range(2):
            at = 2 * mode + part * WIDTH
            rate = load(scratch, at)
            entering = weight * rate
            along, across = load(latest, mode) * rate, splat(0)
            for term in range(_TERMS):
                state, factor = 2 * _TERMS * at + term * BLOCK, 2 * _TERMS * mode + term * BLOCK
                re, im = load(history, state) + entering, load(history, state + WIDTH)
                cos, sin = load(decay, factor), load(decay, factor + WIDTH)
                re, im = re + cos * re - sin * im, im + cos * im + sin * re
                store(history, state, re)
                store(history, state + WIDTH, im)
                along = along + broadcast(amplitudes, 2 * term) * re
                across = across + broadcast(amplitudes, 2 * term + 1) * im
            midway = load(slip, at) + half * rate
            known = load(stiffness, mode) * (midway - (along - across))
            store(slip, at, midway)
            store(known_stress, at, known)
            store(scratch, at, known + load(stiffness, mode) * (half * rate))


def _correct_stress(medium: Medium, modes: Modes) -> None:
    """Take the trial rate's spectrum from `scratch`, and leave the second pass's stress there."""
    stiffness = medium.stiffness
    slip, _, known_stress, scratch = modes
    for mode in span(0, stiffness.size, WIDTH):
        for part in range(2):
            at = 2 * mode + part * WIDTH
            gained = splat(0.5) * load(scratch, at)
            store(slip, at, load(slip, at) + gained)
            store(scratch, at, load(known_stress, at) + load(stiffness, mode) * gained)


def _predict_rate(fault: Fault) -> None:
    """Turn the first pass's stress in `scratch` into the trial rate, and advance the slip."""
    preload, drop, weakening, rate, slip, wear, _, _, scratch = fault
    for at in span(0, rate.size, WIDTH):
        old, worn = load(rate, at), load(wear, at)
        strength = positive_part(load(drop, at) - load(weakening, at) * (worn + old))
        trial = positive_part(load(preload, at) + load(scratch, at) - strength)
        gained = splat(0.5) * (old + trial)
        store(scratch, at, trial)
        store(wear, at, worn + gained)
        store(slip, at, load(slip, at) + gained)


def _correct_rate(fault: Fault, healing: bool) -> Lanes:
    """Find the step's slip rate from `stress`, copy it to `scratch`, and return its sum."""
    preload, drop, weakening, rate, slip, wear, steps_intact, stress, scratch = fault
    zero, kept = splat(0), choose(healing, splat(0), splat(1))
    summed = Variable(zero)
    for at in span(0, rate.size, WIDTH):
        worn = load(wear, at)
        strength = positive_part(load(drop, at) - load(weakening, at) * worn)
        new = positive_part(load(preload, at) + load(stress, at) - strength)
        store(rate, at, new)
        store(scratch, at, new)
        store(wear, at, where_positive(new, worn, kept * worn))
        store(steps_intact, at, load(steps_intact, at) + where_positive(new + load(slip, at), zero, splat(1)))
        summed.value += new
    return cast(Lanes, summed.value)


@traced
def _step(
    plan: Plan, medium: Medium, fault: Fault, modes: Modes, healing: bool, step: int, sums: Floats, at: int
) -> None:
    """Take one step, and add its summed slip rate to `sums[at]`. Step 0 only sets the initial rate."""
    with when(step > 0):
        forward(plan, fault.scratch, modes.scratch)
        _predict_stress(medium, modes, choose(step == 1, splat(0.5), splat(1)))
        inverse(plan, modes.scratch, fault.scratch)
        _predict_rate(fault)
        forward(plan, fault.scratch, modes.scratch)
        _correct_stress(medium, modes)
        inverse(plan, modes.scratch, fault.stress)
    add_total(sums, at, _correct_rate(fault, healing))


def _compile(sources: int) -> Callable[..., tuple[int, int]]:
    def advance(
        plan: Plan,
        medium: Medium,
        fault: Fault,
        modes: Modes,
        healing: bool,
        first_step: int,
        summed_rate: Floats,
        at_rest: int,
        rest_limit: int,
    ) -> tuple[int, int]:
        """The time loop, as `marching.Advance` describes it."""
        _ = sources
        for index in range(summed_rate.size):
            _step(plan, medium, fault, modes, healing, first_step + index, summed_rate, index)
            at_rest = 0 if summed_rate[index] > 0 else at_rest + 1
            if at_rest >= rest_limit:
                return index + 1, at_rest
        return summed_rate.size, at_rest

    options: dict[str, Any] = {"no_cfunc_wrapper": True}  # which numba's annotations leave out
    compiled: Callable[..., tuple[int, int]] = njit(advance, cache=True, nogil=True, **options)
    return compiled


advance = _compile(checksum(butterflies, elastodynamics, fft, lanes, tracing))
