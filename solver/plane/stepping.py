"""The time loop of a plane: one evaluation of the stress a step, in two passes over memory.

Stress is in units of the largest strength drop, slip rate in that stress over the impedance μ/2β, and slip
in that rate times the time step. A vector on the fault is one complex number, along strike + i down dip,
so that one complex transform carries both components.

The pass over the nodes takes eight rows at a time: it transforms their stress back along strike, applies
friction, and transforms the new slip rate. The pass over the modes takes eight wavenumbers at a time: it
transforms them down dip, advances their history, and transforms their stress back. Each piece stays in the
processor's cache from its first transform to its last.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from numba import njit

from .. import elastodynamics
from ..arrays import WIDTH, Floats, Ints, Singles, aligned
from ..elastodynamics import PLANE_KERNELS, KernelFit
from ..simd import lanes, strips, tracing
from ..simd.lanes import (
    Lanes,
    add_total,
    load,
    positive_part,
    splat,
    square_root,
    store,
    transposed,
    where_positive,
)
from ..simd.strips import POSITION, Complex, StripPlan, get, make_strip_plan, put, transform
from ..simd.tracing import Variable, checksum, choose, part, span, traced, when
from . import modes as mode_tables
from .modes import EVEN_STEP_ROWS, EVERY_STEP_ROWS, Modes, make_modes

# What a step sums over the nodes: the speed of slip, its two components, the work of the stress change,
# and the work against the strength above the dynamic.
SUMS = 5
_HISTORY_ROWS = sum(2 + 4 * len(kernel.exponents) for kernel in PLANE_KERNELS)


class Medium(NamedTuple):
    """What a grid needs at every step. Read only, and shared between runs."""

    along_strike: StripPlan
    down_dip: StripPlan
    modes: Modes


class Fault(NamedTuple):
    """One value or one vector a node, in the order of `to_strips`."""

    may_slip: Ints  # one for each strip: 0 if all its nodes are unbreakable
    prestress: Singles
    dynamic: Singles  # the dynamic strength
    drop: Singles  # static strength above the dynamic
    weakening: Singles  # strength lost per unit of slip
    rate: Singles
    slip: Singles  # with half a step more of the latest rate
    wear: Singles  # the length of the slip that has weakened the node, likewise
    steps_intact: Singles  # their negative until the first slip, and from then on 1 more than their number


class Waves(NamedTuple):
    """The state of the modes, and room for the transforms."""

    history: Singles  # u and the yⱼ as of the last even step, twice for each part of a mode
    held: Singles  # for each part, p after an even step and the rate after an odd one
    spectrum: Singles  # transformed along strike only: a strip down dip for each eight of `Modes.places`
    scratch: Singles


def to_strips(*components: Floats) -> Singles:
    """Fields of [row, column] as [strip, column, component, row in the strip], padded with zeros."""
    rows, columns = components[0].shape
    padded = np.pad(np.array(components, np.float32), ((0, 0), (0, -rows % WIDTH), (0, 0)))
    return aligned(padded.reshape(len(components), -1, WIDTH, columns).transpose(1, 3, 0, 2))


def from_strips(values: Singles, rows: int, columns: int) -> Singles:
    """Undo `to_strips`, as [component, row, column]."""
    by_strip = values.reshape(-(-rows // WIDTH), columns, -1, WIDTH)
    return by_strip.transpose(2, 0, 3, 1).reshape(by_strip.shape[2], -1, columns)[:, :rows]


def initial_state(
    courant: float, prestress: Floats, dynamic: Floats, drop: Floats, weakening: Floats
) -> tuple[Medium, Fault, Waves]:
    """A fault that has not slipped yet. An infinite dynamic strength makes a node unbreakable."""
    rows, columns = dynamic.shape
    medium = Medium(make_strip_plan(columns), make_strip_plan(rows), make_modes(rows, columns, courant))
    strength = to_strips(np.pad(dynamic, ((0, -rows % WIDTH), (0, 0)), constant_values=np.inf))
    at_rest = (aligned([], components * strength.size) for components in (2, 2, 1, 1))
    may_slip = np.array(np.isfinite(strength).reshape(-1, columns * WIDTH).any(axis=1), np.int64)
    fault = Fault(may_slip, to_strips(*prestress), strength, to_strips(drop), to_strips(weakening), *at_rest)
    n_modes = medium.modes.every_step.size // EVERY_STEP_ROWS
    waves = Waves(
        aligned([], n_modes * _HISTORY_ROWS),
        aligned([], n_modes * 2 * len(PLANE_KERNELS)),
        aligned([], medium.modes.places.size * (rows + -rows % WIDTH) * 2),
        aligned([], 2 * POSITION * max(rows, columns)),
    )
    return medium, fault, waves


def _length(plan: StripPlan) -> int:
    return plan.roots.size // 2


def _down_dip(medium: Medium, waves: Waves, index: int) -> Singles:
    """One strip of the spectrum."""
    size = waves.spectrum.size // (medium.modes.places.size // WIDTH)
    return part(waves.spectrum, index * size, size)


def _scratch(waves: Waves) -> tuple[Singles, Singles]:
    size = waves.scratch.size // 2
    return part(waves.scratch, 0, size), part(waves.scratch, size, size)


def _exchange(medium: Medium, waves: Waves, strip: Singles, first_row: int, *, to_spectrum: bool) -> None:
    """Copy eight rows between their strip along strike and the spectrum's strips down dip."""
    places = medium.modes.places
    for index in span(0, places.size // WIDTH):
        in_strip = [places[index * WIDTH + lane] * POSITION for lane in range(WIDTH)]
        in_spectrum = [(first_row + lane) * POSITION for lane in range(WIDTH)]
        ends = (strip, in_strip), (_down_dip(medium, waves, index), in_spectrum)
        (source, reads), (target, writes) = ends if to_spectrum else ends[::-1]
        for offset in (0, WIDTH):
            columns = transposed([load(source, at + offset) for at in reads])
            for at, column in zip(writes, columns, strict=True):
                store(target, at + offset, column)


def _slide(fault: Fault, node: int, change: Complex, healing: bool, step: int) -> tuple[Complex, list[Lanes]]:
    """Apply friction to eight nodes. Returns their rate, halved at the start, and their terms of the sums."""
    zero, half, one, at = splat(0), splat(0.5), splat(1), node * WIDTH
    traction = get(fault.prestress, node) + change
    size = square_root(traction.re * traction.re + traction.im * traction.im)
    above_dynamic = size - load(fault.dynamic, at)
    weakening, wear = load(fault.weakening, at), load(fault.wear, at)
    excess = above_dynamic - positive_part(load(fault.drop, at) - weakening * wear)
    # The new rate's own half step of slip weakens the node too, down to the dynamic strength at most.
    softening = positive_part(one - choose(step, half, zero) * weakening)
    is_weakening = softening * above_dynamic - excess
    speed = where_positive(excess, where_positive(is_weakening, excess / softening, above_dynamic), zero)
    rate = traction * where_positive(speed, speed / size, zero)
    weight = choose(step, one, half)
    put(fault.rate, node, rate)
    put(fault.slip, node, get(fault.slip, node) + rate * weight)
    store(fault.wear, at, where_positive(speed, wear + weight * speed, choose(healing, zero, wear)))
    intact = load(fault.steps_intact, at)
    store(
        fault.steps_intact,
        at,
        where_positive(intact, intact, where_positive(speed, one - intact, intact - one)),
    )
    work = (change.re - rate.re) * rate.re + (change.im - rate.im) * rate.im
    fracture = where_positive(speed, (above_dynamic - speed) * speed, zero)
    return rate * weight, [speed, rate.re, rate.im, work, fracture]


def _advance_rows(
    medium: Medium, fault: Fault, waves: Waves, first_row: int, healing: bool, step: int, sums: Floats
) -> None:
    """Turn the stress of eight rows into their slip rate, in the spectrum."""
    columns = _length(medium.along_strike)
    strip, spare = _scratch(waves)
    _exchange(medium, waves, strip, first_row, to_spectrum=False)
    strip, spare = transform(medium.along_strike, strip, spare)
    totals = [Variable(splat(0)) for _ in range(SUMS)]
    first_node = first_row // WIDTH * columns
    for column in span(0, columns):
        rate, terms = _slide(fault, first_node + column, get(strip, column), healing, step)
        put(strip, column, rate)
        for total, term in zip(totals, terms, strict=True):
            total.value += term
    for index, total in enumerate(totals):
        add_total(sums, index, total.value)
    strip, _ = transform(medium.along_strike, strip, spare)
    _exchange(medium, waves, strip, first_row, to_spectrum=True)


def _pass_over_nodes(
    medium: Medium, fault: Fault, waves: Waves, healing: bool, step: int, sums: Floats
) -> None:
    for first_row in span(0, _length(medium.down_dip), WIDTH):
        may_slip = fault.may_slip[first_row // WIDTH]
        with when(may_slip):
            _advance_rows(medium, fault, waves, first_row, healing, step, sums)
        with when(may_slip == 0):
            for index in span(0, medium.modes.places.size // WIDTH):
                for row in range(WIDTH):
                    put(_down_dip(medium, waves, index), first_row + row, Complex(splat(0), splat(0)))


def _leap(
    kernel: KernelFit,
    rates: list[tuple[Lanes, Lanes]],
    h: tuple[Lanes, Lanes],
    table: Iterator[Lanes],
    history: Singles,
    slots: Iterator[int],
) -> list[tuple[Lanes, Lanes]]:
    """Advance one part of eight modes through two steps, by the formula in `modes`.

    For each pair of an earlier and a latest rate, it returns the stress now and the p of the next step.
    """
    latest_weight, instant = next(table), []
    for earlier, latest in rates:
        at = next(slots)
        slip = load(history, at) + earlier + latest
        store(history, at, slip)
        static, third = splat(-kernel.stiffness) * h[0] * slip, splat(1 / 3) * latest_weight
        instant.append(
            [static + latest_weight * latest + third * (latest - earlier), static - third * latest]
        )
    delayed = [[splat(0), splat(0)] for _ in rates]
    for weight in kernel.amplitudes / kernel.exponents**2:
        decay, now = Complex(next(table), next(table)), Complex(splat(weight.real), splat(weight.imag))
        weights = now, now.plus_product(now, decay)
        for pair, totals in zip(rates, delayed, strict=True):
            re_at, im_at = next(slots), next(slots)
            y = Complex(load(history, re_at), load(history, im_at))
            for rate in pair:
                y = y.plus_product(decay, y + decay * rate)
            store(history, re_at, y.re)
            store(history, im_at, y.im)
            totals[:] = [total + w.re * y.re - w.im * y.im for total, w in zip(totals, weights, strict=True)]
    return [(a[0] + h[1] * b[0], a[1] + h[1] * b[1]) for a, b in zip(instant, delayed, strict=True)]


def _vectors(array: Singles, mode: int, size: int) -> Iterator[Lanes]:
    """The vectors of a mode, in a table that has `size` of them for each."""
    return (load(array, (mode * size + row) * WIDTH) for row in range(size))


def _advance_modes(
    modes: Modes, waves: Waves, mode: int, plus: Complex, minus: Complex, *, is_odd: bool
) -> list[Complex]:
    """Turn the slip rate at the wavevectors k and -k into the stress there."""
    cos, sin, *gains = _vectors(modes.every_step, mode, EVERY_STEP_ROWS)
    table = _vectors(modes.even_steps, mode, EVEN_STEP_ROWS)
    h = None if is_odd else (next(table), next(table))
    slots = ((mode * _HISTORY_ROWS + row) * WIDTH for row in count())
    # Turned to the wavevector, the field is mode II + i mode III, and each of those is real in space.
    direction = Complex(cos, sin)
    plus, minus = plus * direction.conjugate(), (minus * direction.conjugate()).conjugate()
    stresses = []
    for index, rate in enumerate((plus + minus, plus - minus)):
        held = get(waves.held, 2 * mode + index)
        if h is None:
            stress, held = held + rate * gains[index], rate
        else:
            pairs = [(held.re, rate.re), (held.im, rate.im)]
            re, im = _leap(PLANE_KERNELS[index], pairs, h, table, waves.history, slots)
            stress, held = Complex(re[0], im[0]), Complex(re[1], im[1])
        put(waves.held, 2 * mode + index, held)
        stresses.append(stress)
    along, across = stresses
    return [(along + across) * direction, (along - across).conjugate() * direction]


def _pass_over_modes(medium: Medium, waves: Waves, step: int) -> None:
    plan, rows = medium.down_dip, _length(medium.down_dip)
    for group in span(0, medium.modes.places.size // (2 * WIDTH)):
        sides = [
            transform(plan, _down_dip(medium, waves, 2 * group + side), spare)
            for side, spare in enumerate(_scratch(waves))
        ]
        (plus, _), (minus, _) = sides
        for is_odd in (False, True):
            with when(step & 1 == is_odd):
                for row in span(0, rows):
                    mirror = choose(row, rows - row, 0)
                    rates = get(plus, row), get(minus, mirror)
                    stress = _advance_modes(medium.modes, waves, group * rows + row, *rates, is_odd=is_odd)
                    # Each stress goes to the negative of its wavevector, so that `transform` undoes itself.
                    put(plus, row, stress[1])
                    put(minus, mirror, stress[0])
        for strip, spare in sides:
            transform(plan, strip, spare)  # which ends in the spectrum, where the first began


@traced
def _step(
    medium: Medium, fault: Fault, waves: Waves, healing: bool, step: int, sums: Floats, at: int
) -> None:
    """Take one step, and add its sums to row `at` of `sums`. Step 0 only sets the initial rate."""
    with when(step > 0):
        _pass_over_modes(medium, waves, step)
    _pass_over_nodes(medium, fault, waves, healing, step, part(sums, at * SUMS, SUMS))


def _compile(sources: int) -> Callable[..., tuple[int, int]]:
    def advance(
        medium: Medium,
        fault: Fault,
        waves: Waves,
        healing: bool,
        first_step: int,
        sums: Floats,
        at_rest: int,
        rest_limit: int,
    ) -> tuple[int, int]:
        """The time loop, as `marching.Advance` describes it."""
        _ = sources
        for index in range(len(sums)):
            _step(medium, fault, waves, healing, first_step + index, sums, index)
            at_rest = 0 if sums[index, 0] > 0 else at_rest + 1
            if at_rest >= rest_limit:
                return index + 1, at_rest
        return len(sums), at_rest

    options: dict[str, Any] = {"no_cfunc_wrapper": True}  # which numba's annotations leave out
    compiled: Callable[..., tuple[int, int]] = njit(advance, cache=True, nogil=True, **options)
    return compiled


advance = _compile(checksum(elastodynamics, lanes, mode_tables, strips, tracing))
