"""A compiled parser for lines of two plain numbers, which is what nearly all of a catalog's bytes are.

It gives exactly what `float` gives. Digits that make an integer under 2⁵³, and a power of ten up to 10²², are
both exact as doubles, so their product or quotient is correctly rounded. Anything else is left to the caller.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from stfdb.transforms.stf import Floats

_POWERS = np.array([float(10**exponent) for exponent in range(23)])
_MAX_DIGITS = 15
_SPACE, _NEWLINE, _PLUS, _MINUS, _POINT, _ZERO, _NINE, _E, _SMALL_E = b" \n+-.09Ee"


def parse(data: bytes, skip_lines: int) -> Floats | None:
    """The rows after `skip_lines` lines; None unless each holds two plain numbers and ends in a newline."""
    if (n_rows := data.count(b"\n") - skip_lines) < 1:
        return None
    columns = np.empty((2, n_rows))
    return columns.T if _fill(np.frombuffer(data, np.uint8), skip_lines, columns, _POWERS) else None


@njit(cache=True)
def _fill(text: NDArray[np.uint8], skip_lines: int, columns: Floats, powers: Floats) -> bool:
    at = 0
    while skip_lines:
        skip_lines -= text[at] == _NEWLINE
        at += 1
    # Every row ends in a newline, which stops each inner loop within the text.
    for row in range(columns.shape[1]):
        for column in range(2):
            while text[at] == _SPACE:
                at += 1
            sign = -1.0 if text[at] == _MINUS else 1.0
            at += text[at] == _MINUS
            digits = n_digits = 0
            point = -1
            while _ZERO <= text[at] <= _NINE or (text[at] == _POINT and point < 0):
                if text[at] == _POINT:
                    point = n_digits
                else:
                    digits = 10 * digits + (text[at] - _ZERO)
                    n_digits += 1
                at += 1
            if not 0 < n_digits <= _MAX_DIGITS:
                return False
            exponent = 0
            if text[at] == _E or text[at] == _SMALL_E:
                at += 1
                direction = -1 if text[at] == _MINUS else 1
                at += text[at] == _MINUS or text[at] == _PLUS
                start = at
                while _ZERO <= text[at] <= _NINE and at - start < 3:
                    exponent = 10 * exponent + direction * (text[at] - _ZERO)
                    at += 1
                if at == start:
                    return False
            exponent -= n_digits - point if point >= 0 else 0
            if abs(exponent) >= len(powers) or not (text[at] == _SPACE or text[at] == _NEWLINE):
                return False
            columns[column, row] = sign * (
                digits * powers[exponent] if exponent >= 0 else digits / powers[-exponent]
            )
        while text[at] == _SPACE:
            at += 1
        if text[at] != _NEWLINE:
            return False
        at += 1
    return at == len(text)
