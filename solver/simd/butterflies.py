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

from ..arrays import Singles
from .lanes import WIDTH, Lanes, inner, load, splat, store, transpose

BLOCK = 2 * WIDTH
GROUP = WIDTH * BLOCK

Pair: TypeAlias = tuple[Lanes, Lanes]  # real and imaginary parts
Four: TypeAlias = tuple[Pair, Pair, Pair, Pair]


@inner
def _get(x: Singles, at: int, gap: int) -> Pair:
    return load(x, at), load(x, at + gap)


@inner
def _put(x: Singles, at: int, gap: int, value: Pair) -> None:
    store(x, at, value[0])
    store(x, at + gap, value[1])


@inner
def _split(low: Pair, high: Pair, root: Pair) -> tuple[Pair, Pair]:
    """low ± root × high."""
    re, im = root[0] * high[0] - root[1] * high[1], root[0] * high[1] + root[1] * high[0]
    return (low[0] + re, low[1] + im), (low[0] - re, low[1] - im)


@inner
def _merge(plus: Pair, minus: Pair, root: Pair) -> tuple[Pair, Pair]:
    """Twice what `_split` was given."""
    re, im = plus[0] - minus[0], plus[1] - minus[1]
    return (plus[0] + minus[0], plus[1] + minus[1]), (
        root[0] * re + root[1] * im,
        root[0] * im - root[1] * re,
    )


@inner
def _fold(x: Singles, half: int) -> None:
    """Split the real remainder, or merge it: the two are alike."""
    for at in range(0, half, WIDTH):
        low, high = load(x, at), load(x, at + half)
        store(x, at, low + high)
        store(x, at + half, low - high)


@inner
def _root(roots: Singles, index: int) -> Pair:
    return splat(roots[2 * index]), splat(roots[2 * index + 1])


@inner
def _get_four(x: Singles, at: int, step: int, gap: int) -> Four:
    return _get(x, at, gap), _get(x, at + step, gap), _get(x, at + 2 * step, gap), _get(x, at + 3 * step, gap)


@inner
def _put_four(x: Singles, at: int, step: int, gap: int, values: Four) -> None:
    _put(x, at, gap, values[0])
    _put(x, at + step, gap, values[1])
    _put(x, at + 2 * step, gap, values[2])
    _put(x, at + 3 * step, gap, values[3])


@inner
def _split_twice(terms: Four, roots: tuple[Pair, Pair, Pair]) -> Four:
    """Two stages at once, which halves the trips to memory."""
    (a, c), (b, d) = _split(terms[0], terms[2], roots[0]), _split(terms[1], terms[3], roots[0])
    return _split(a, b, roots[1]) + _split(c, d, roots[2])


@inner
def _merge_twice(terms: Four, roots: tuple[Pair, Pair, Pair]) -> Four:
    (a, b), (c, d) = _merge(terms[0], terms[1], roots[1]), _merge(terms[2], terms[3], roots[2])
    (a, c), (b, d) = _merge(a, c, roots[0]), _merge(b, d, roots[0])
    return a, b, c, d


@inner
def _family(roots: Singles, index: int) -> tuple[Pair, Pair, Pair]:
    """The roots that split a remainder and its two halves."""
    return _root(roots, index), _root(roots, 2 * index), _root(roots, 2 * index + 1)


@inner
def _lane_family(roots: Singles, first: int, index: int) -> tuple[Pair, Pair, Pair]:
    at, halves = first + index * BLOCK, first + (2 * index + 1) * BLOCK
    return _get(roots, at, WIDTH), _get(roots, halves, WIDTH), _get(roots, halves + BLOCK, WIDTH)


@inner
def _multiply(matrix: Singles, x: Singles, step: int) -> Pair:
    """A 16 by 16 matrix, stored by columns, times every `step`-th number of x."""
    low = high = splat(0)
    for column in range(BLOCK):
        factor, entries = splat(x[column * step]), _get(matrix, column * BLOCK, WIDTH)
        low, high = low + factor * entries[0], high + factor * entries[1]
    return low, high


@inner
def split_all(x: Singles, spectrum: Singles, roots: Singles, lane_roots: Singles, matrix: Singles) -> None:
    """The forward transform."""
    size, count = x.size, 1
    if not size & 0x55555555:  # an odd number of stages
        _fold(x, size // 2)
        size, count = size // 2, 2
    while size > BLOCK:
        gap = size // 8
        _fold(x, 4 * gap)
        _fold(x, 2 * gap)
        for at in range(4 * gap, 5 * gap, WIDTH):
            a, b = _split(_get(x, at, 2 * gap), _get(x, at + gap, 2 * gap), _root(roots, 1))
            _put(x, at, gap, a)
            _put(x, at + 2 * gap, gap, b)
        for index in range(1, count):
            family = _family(roots, index)
            for at in range(size * index, size * index + gap, WIDTH):
                _put_four(x, at, 2 * gap, gap, _split_twice(_get_four(x, at, gap, 4 * gap), family))
        size, count = size // 4, count * 4
    for start in range(0, x.size, GROUP):
        transpose(x, spectrum, start, BLOCK)
        transpose(x, spectrum, start + WIDTH, BLOCK)
    for group in range(x.size // GROUP):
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
    _put(x, 0, WIDTH, _multiply(matrix, x, 1))
    for part in range(BLOCK):
        spectrum[part * WIDTH] = x[part]


@inner
def merge_all(spectrum: Singles, x: Singles, roots: Singles, lane_roots: Singles, matrix: Singles) -> None:
    """The inverse transform: the same stages backwards."""
    real_remainder = _multiply(matrix, spectrum, WIDTH)
    for group in range(x.size // GROUP):
        start, middle, first = group * GROUP, group * GROUP + 4 * BLOCK, group * 7 * BLOCK
        plus = _merge_twice(_get_four(spectrum, start, BLOCK, WIDTH), _lane_family(lane_roots, first, 1))
        minus = _merge_twice(_get_four(spectrum, middle, BLOCK, WIDTH), _lane_family(lane_roots, first, 2))
        root = _get(lane_roots, first, WIDTH)
        (a, e), (b, f) = _merge(plus[0], minus[0], root), _merge(plus[1], minus[1], root)
        (c, g), (d, h) = _merge(plus[2], minus[2], root), _merge(plus[3], minus[3], root)
        _put_four(spectrum, start, BLOCK, WIDTH, (a, b, c, d))
        _put_four(spectrum, middle, BLOCK, WIDTH, (e, f, g, h))
    for start in range(0, x.size, GROUP):
        transpose(spectrum, x, start, BLOCK)
        transpose(spectrum, x, start + WIDTH, BLOCK)
    _put(x, 0, WIDTH, real_remainder)
    size, count = 4 * BLOCK, x.size // (4 * BLOCK)
    while count:
        gap = size // 8
        for index in range(1, count):
            family = _family(roots, index)
            for at in range(size * index, size * index + gap, WIDTH):
                _put_four(x, at, gap, 4 * gap, _merge_twice(_get_four(x, at, 2 * gap, gap), family))
        for at in range(4 * gap, 5 * gap, WIDTH):
            a, b = _merge(_get(x, at, gap), _get(x, at + 2 * gap, gap), _root(roots, 1))
            _put(x, at, 2 * gap, a)
            _put(x, at + gap, 2 * gap, b)
        _fold(x, 2 * gap)
        _fold(x, 4 * gap)
        size, count = size * 4, count // 4
    if not x.size & 0x55555555:
        _fold(x, x.size // 2)
