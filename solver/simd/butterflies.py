"""The stages of a real FFT whose length is a power of two, on vectors.

The samples are the coefficients of a polynomial x(z), and mode k is its remainder
modulo z - exp(2πik/n). Each stage splits every remainder into two of half the length:

    complex, modulo z²ᵐ - w²  ->  modulo zᵐ - w and zᵐ + w
    real, modulo z⁴ᵐ - 1      ->  real modulo z²ᵐ - 1, and complex modulo zᵐ - i

That works in place on whole vectors down to remainders of eight terms. These are transposed eight at a
time, one to a lane, for the last three stages. The one real remainder left is finished by a small matrix.
A complex remainder is stored as its real parts, then its imaginary parts.
"""

from typing import TypeAlias

from ..arrays import WIDTH, Singles
from .lanes import Lanes, broadcast, load, splat, store, store_lane, transposed
from .tracing import Variable, span, subroutine, when

BLOCK = 2 * WIDTH
GROUP = WIDTH * BLOCK

Pair: TypeAlias = tuple[Lanes, Lanes]  # real and imaginary parts
Four: TypeAlias = tuple[Pair, Pair, Pair, Pair]


def _get(x: Singles, at: int, gap: int) -> Pair:
    return load(x, at), load(x, at + gap)


def _put(x: Singles, at: int, gap: int, value: Pair) -> None:
    store(x, at, value[0])
    store(x, at + gap, value[1])


def _split(low: Pair, high: Pair, root: Pair) -> tuple[Pair, Pair]:
    """low ± root × high."""
    re, im = root[0] * high[0] - root[1] * high[1], root[0] * high[1] + root[1] * high[0]
    return (low[0] + re, low[1] + im), (low[0] - re, low[1] - im)


def _merge(plus: Pair, minus: Pair, root: Pair) -> tuple[Pair, Pair]:
    """Twice what `_split` was given."""
    re, im = plus[0] - minus[0], plus[1] - minus[1]
    return (plus[0] + minus[0], plus[1] + minus[1]), (
        root[0] * re + root[1] * im,
        root[0] * im - root[1] * re,
    )


def _fold(x: Singles, half: int) -> None:
    """Split the real remainder, or merge it: the two are alike."""
    for at in span(0, half, WIDTH):
        low, high = load(x, at), load(x, at + half)
        store(x, at, low + high)
        store(x, at + half, low - high)


def _root(roots: Singles, index: int) -> Pair:
    return broadcast(roots, 2 * index), broadcast(roots, 2 * index + 1)


def _get_four(x: Singles, at: int, step: int, gap: int) -> Four:
    return _get(x, at, gap), _get(x, at + step, gap), _get(x, at + 2 * step, gap), _get(x, at + 3 * step, gap)


def _put_four(x: Singles, at: int, step: int, gap: int, values: Four) -> None:
    _put(x, at, gap, values[0])
    _put(x, at + step, gap, values[1])
    _put(x, at + 2 * step, gap, values[2])
    _put(x, at + 3 * step, gap, values[3])


def _split_twice(terms: Four, roots: tuple[Pair, Pair, Pair]) -> Four:
    """Two stages at once, which halves the trips to memory."""
    (a, c), (b, d) = _split(terms[0], terms[2], roots[0]), _split(terms[1], terms[3], roots[0])
    return _split(a, b, roots[1]) + _split(c, d, roots[2])


def _merge_twice(terms: Four, roots: tuple[Pair, Pair, Pair]) -> Four:
    (a, b), (c, d) = _merge(terms[0], terms[1], roots[1]), _merge(terms[2], terms[3], roots[2])
    (a, c), (b, d) = _merge(a, c, roots[0]), _merge(b, d, roots[0])
    return a, b, c, d


def _family(roots: Singles, index: int) -> tuple[Pair, Pair, Pair]:
    """The roots that split a remainder and its two halves."""
    return _root(roots, index), _root(roots, 2 * index), _root(roots, 2 * index + 1)


def _lane_family(roots: Singles, first: int, index: int) -> tuple[Pair, Pair, Pair]:
    at, halves = first + index * BLOCK, first + (2 * index + 1) * BLOCK
    return _get(roots, at, WIDTH), _get(roots, halves, WIDTH), _get(roots, halves + BLOCK, WIDTH)


def _multiply(matrix: Singles, x: Singles, step: int) -> Pair:
    """A 16 by 16 matrix, stored by columns, times every `step`-th number of x."""
    low = high = splat(0)
    for column in range(BLOCK):
        factor, entries = broadcast(x, column * step), _get(matrix, column * BLOCK, WIDTH)
        low, high = low + factor * entries[0], high + factor * entries[1]
    return low, high


def _transpose(source: Singles, target: Singles) -> None:
    """Move eight remainders at a time into lanes, or back."""
    for start in span(0, source.size, GROUP):
        for first in (start, start + WIDTH):
            places = [first + row * BLOCK for row in range(WIDTH)]
            for at, column in zip(places, transposed([load(source, at) for at in places]), strict=True):
                store(target, at, column)


def _count_rounds(nodes: int) -> tuple[int, int, int]:
    """The rounds of two stages, the length of a remainder before them, and 1 if a single stage is left."""
    rounds, size = Variable(0), Variable(BLOCK)
    for _ in span(0, 16):
        with when(4 * size.value < nodes + 1):
            rounds.value, size.value = rounds.value + 1, 4 * size.value
    return rounds.value, size.value, size.value < nodes


@subroutine
def split_all(x: Singles, spectrum: Singles, roots: Singles, lane_roots: Singles, matrix: Singles) -> None:
    """The forward transform."""
    rounds, longest, is_odd = _count_rounds(x.size)
    with when(is_odd):
        _fold(x, longest)
    length = Variable(longest)
    for _ in span(0, rounds):
        size = length.value
        gap, count = size // 8, x.size // size
        _fold(x, 4 * gap)
        _fold(x, 2 * gap)
        for at in span(4 * gap, 5 * gap, WIDTH):
            a, b = _split(_get(x, at, 2 * gap), _get(x, at + gap, 2 * gap), _root(roots, 1))
            _put(x, at, gap, a)
            _put(x, at + 2 * gap, gap, b)
        for index in span(1, count):
            family = _family(roots, index)
            for at in span(size * index, size * index + gap, WIDTH):
                _put_four(x, at, 2 * gap, gap, _split_twice(_get_four(x, at, gap, 4 * gap), family))
        length.value = size // 4
    _transpose(x, spectrum)
    for group in span(0, x.size // GROUP):
        start, middle, first = group * GROUP, group * GROUP + 4 * BLOCK, group * 7 * BLOCK
        low, high = _get_four(spectrum, start, BLOCK, WIDTH), _get_four(spectrum, middle, BLOCK, WIDTH)
        root = _get(lane_roots, first, WIDTH)
        (a, e), (b, f) = _split(low[0], high[0], root), _split(low[1], high[1], root)
        (c, g), (d, h) = _split(low[2], high[2], root), _split(low[3], high[3], root)
        _put_four(
            spectrum, start, BLOCK, WIDTH, _split_twice((a, b, c, d), _lane_family(lane_roots, first, 1))
        )
        _put_four(
            spectrum, middle, BLOCK, WIDTH, _split_twice((e, f, g, h), _lane_family(lane_roots, first, 2))
        )
    finished = _multiply(matrix, x, 1)
    for part in range(BLOCK):
        store_lane(spectrum, part * WIDTH, finished[part // WIDTH], part % WIDTH)


@subroutine
def merge_all(spectrum: Singles, x: Singles, roots: Singles, lane_roots: Singles, matrix: Singles) -> None:
    """The inverse transform: the same stages backwards."""
    real_remainder = _multiply(matrix, spectrum, WIDTH)
    for group in span(0, x.size // GROUP):
        start, middle, first = group * GROUP, group * GROUP + 4 * BLOCK, group * 7 * BLOCK
        plus = _merge_twice(_get_four(spectrum, start, BLOCK, WIDTH), _lane_family(lane_roots, first, 1))
        minus = _merge_twice(_get_four(spectrum, middle, BLOCK, WIDTH), _lane_family(lane_roots, first, 2))
        root = _get(lane_roots, first, WIDTH)
        (a, e), (b, f) = _merge(plus[0], minus[0], root), _merge(plus[1], minus[1], root)
        (c, g), (d, h) = _merge(plus[2], minus[2], root), _merge(plus[3], minus[3], root)
        _put_four(spectrum, start, BLOCK, WIDTH, (a, b, c, d))
        _put_four(spectrum, middle, BLOCK, WIDTH, (e, f, g, h))
    _transpose(spectrum, x)
    _put(x, 0, WIDTH, real_remainder)
    rounds, longest, is_odd = _count_rounds(x.size)
    length = Variable(4 * BLOCK)
    for _ in span(0, rounds):
        size = length.value
        gap, count = size // 8, x.size // size
        for index in span(1, count):
            family = _family(roots, index)
            for at in span(size * index, size * index + gap, WIDTH):
                _put_four(x, at, gap, 4 * gap, _merge_twice(_get_four(x, at, 2 * gap, gap), family))
        for at in span(4 * gap, 5 * gap, WIDTH):
            a, b = _merge(_get(x, at, gap), _get(x, at + 2 * gap, gap), _root(roots, 1))
            _put(x, at, 2 * gap, a)
            _put(x, at + gap, 2 * gap, b)
        _fold(x, 2 * gap)
        _fold(x, 4 * gap)
        length.value = size * 4
    with when(is_odd):
        _fold(x, longest)
