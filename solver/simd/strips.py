"""The complex Fourier transform of a strip: eight sequences of any length, one to a lane.

A strip holds, for each position, the real parts of its eight numbers and then their imaginary parts.
The transform is Stockham's: each stage copies the strip to a spare one, and the modes come out in their
natural order. There is no inverse, since transforming mode -k in the place of mode k gives it.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import WIDTH, Ints, Singles, aligned
from .lanes import Lanes, broadcast, load, splat, store
from .tracing import Variable, choose, span, subroutine, when

POSITION = 2 * WIDTH  # the numbers that a strip holds for each position
_UNROLLED_RADICES = (8, 4, 2, 3, 5)


@dataclass(frozen=True)
class Complex:
    """Eight complex numbers."""

    re: Lanes
    im: Lanes

    def __add__(self, other: "Complex") -> "Complex":
        return Complex(self.re + other.re, self.im + other.im)

    def __sub__(self, other: "Complex") -> "Complex":
        return Complex(self.re - other.re, self.im - other.im)

    def __mul__(self, other: "Complex | Lanes") -> "Complex":
        if isinstance(other, Lanes):
            return Complex(self.re * other, self.im * other)
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def plus_product(self, a: "Complex", b: "Complex") -> "Complex":
        """The numbers plus a b, in an order that lets every product fuse with a sum."""
        return Complex(self.re + a.re * b.re - a.im * b.im, self.im + a.re * b.im + a.im * b.re)

    def conjugate(self) -> "Complex":
        """re - i im."""
        return Complex(self.re, -self.im)

    def over_i(self) -> "Complex":
        """The numbers divided by i."""
        return Complex(self.im, -self.re)


def get(strip: Singles, position: int) -> Complex:
    """The numbers at a position."""
    return Complex(load(strip, position * POSITION), load(strip, position * POSITION + WIDTH))


def put(strip: Singles, position: int, value: Complex) -> None:
    """Store numbers at a position."""
    store(strip, position * POSITION, value.re)
    store(strip, position * POSITION + WIDTH, value.im)


class StripPlan(NamedTuple):
    """The factors of a length n, one for each stage, and exp(-2πik/n) as (cos, sin) for each k."""

    radices: Ints
    roots: Singles


def make_strip_plan(length: int) -> StripPlan:
    """The plan for a length. A prime factor p above 5 costs p operations for each number."""
    radices, left = [], length
    for radix in (*_UNROLLED_RADICES, *range(7, length + 1, 2)):
        while left % radix == 0:
            radices.append(radix)
            left //= radix
    if radices[0] == 8 and 2 in radices:  # as many stages, with less to do in them
        radices[0] = radices[radices.index(2)] = 4
    angle = -2 * np.pi * np.arange(length) / length
    return StripPlan(np.array(radices, np.int64), aligned(np.stack([np.cos(angle), np.sin(angle)], axis=1)))


def transform(plan: StripPlan, strip: Singles, spare: Singles) -> tuple[Singles, Singles]:
    """Transform a strip. Returns the one of the two arrays that holds the modes, and then the other."""
    _all_stages(plan.radices, plan.roots, strip, spare)
    return _after(plan.radices.size, strip, spare)


def _after(stages: int, strip: Singles, spare: Singles) -> tuple[Singles, Singles]:
    return choose(stages & 1, spare, strip), choose(stages & 1, strip, spare)


@subroutine
def _all_stages(radices: Ints, roots: Singles, strip: Singles, spare: Singles) -> None:
    done = Variable(1)  # the product of the earlier stages' radices
    for stage in span(0, radices.size):
        radix = radices[stage]
        source, target = _after(stage, strip, spare)
        for unrolled in _UNROLLED_RADICES:
            with when(radix == unrolled):
                _unrolled_stage(unrolled, done.value, roots, source, target)
        with when((radix > 5) & (radix & 1)):
            _prime_stage(radix, done.value, roots, source, target)
        done.value *= radix


def _root(roots: Singles, index: int) -> Complex:
    return Complex(broadcast(roots, 2 * index), broadcast(roots, 2 * index + 1))


def _unrolled_stage(radix: int, done: int, roots: Singles, source: Singles, target: Singles) -> None:
    gap = roots.size // (2 * radix)

    def butterfly(first: int, offset: int, is_turned: bool) -> None:
        terms = [get(source, first + offset + j * gap) for j in range(radix)]
        for k, mode in enumerate(_small_transform(terms)):
            turned = mode * _root(roots, k * first) if k and is_turned else mode
            put(target, radix * first + offset + k * done, turned)

    for offset in span(0, done):  # these turn by 1, and in the last stage there are no others
        butterfly(0, offset, is_turned=False)
    for first in span(done, gap, done):
        for offset in span(0, done):
            butterfly(first, offset, is_turned=True)


def _small_transform(terms: Sequence[Complex]) -> list[Complex]:
    """The discrete Fourier transform of a few terms, written out."""
    n, half = len(terms), len(terms) // 2
    if n % 2 == 0:
        even, odd = _small_transform(terms[::2]), _small_transform(terms[1::2])
        odd = [_turn(mode, k / n) for k, mode in enumerate(odd)]
        return [even[k] + odd[k] for k in range(half)] + [even[k] - odd[k] for k in range(half)]
    pairs = {j: (terms[j] + terms[-j], terms[j] - terms[-j]) for j in range(1, half + 1)}
    modes = [sum((total for total, _ in pairs.values()), terms[0])] * n
    for k in pairs:
        cosines = [total * splat(math.cos(math.tau * j * k / n)) for j, (total, _) in pairs.items()]
        sines = [change * splat(math.sin(math.tau * j * k / n)) for j, (_, change) in pairs.items()]
        shared, opposite = sum(cosines, terms[0]), sum(sines[1:], sines[0]).over_i()
        modes[k], modes[-k] = shared + opposite, shared - opposite
    return modes


def _turn(value: Complex, turns: float) -> Complex:
    """The value times exp(-2πi turns)."""
    if turns in (0, 0.25):
        return value.over_i() if turns else value
    root = cmath.rect(1, -math.tau * turns)
    return value * Complex(splat(root.real), splat(root.imag))


def _prime_stage(radix: int, done: int, roots: Singles, source: Singles, target: Singles) -> None:
    """A stage of any odd radix, by direct sums. Modes k and -k share their products."""
    length = roots.size // 2
    gap = length // radix
    for first in span(0, gap, done):
        for offset in span(0, done):
            for k in span(0, radix // 2 + 1):
                sums, index = [Variable(splat(0)) for _ in range(4)], Variable(0)
                for j in span(0, radix):
                    term, root = get(source, first + offset + j * gap), _root(roots, index.value)
                    products = term.re * root.re, term.im * root.re, term.re * root.im, term.im * root.im
                    for total, product in zip(sums, products, strict=True):
                        total.value += product
                    following = index.value + k * gap
                    index.value = choose(following < length, following, following - length)
                shared = Complex(sums[0].value, sums[1].value)
                opposite = Complex(sums[2].value, sums[3].value).over_i()
                for place, mode in ((k, shared - opposite), ((radix - k) % radix, shared + opposite)):
                    put(target, radix * first + offset + place * done, mode * _root(roots, place * first))
