"""Eight single-precision numbers that traced code handles as one value.

LLVM maps the type to whatever the processor has: one AVX register, or two of SSE or NEON. Spelling the
vectors out makes the short loops of an FFT fast, which numba's own vectoriser leaves scalar.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from ..arrays import WIDTH
from .tracing import builder

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_LANE = ir.IntType(32)


@dataclass(frozen=True)
class Lanes:
    """A vector. A product and a sum may be fused into one rounding."""

    value: Any

    def __add__(self, other: "Lanes") -> "Lanes":
        return Lanes(builder().fadd(self.value, other.value, flags=["contract"]))

    def __sub__(self, other: "Lanes") -> "Lanes":
        return Lanes(builder().fsub(self.value, other.value, flags=["contract"]))

    def __mul__(self, other: "Lanes") -> "Lanes":
        return Lanes(builder().fmul(self.value, other.value, flags=["contract"]))

    def __truediv__(self, other: "Lanes") -> "Lanes":
        return Lanes(builder().fdiv(self.value, other.value))

    def __neg__(self) -> "Lanes":
        return Lanes(builder().fneg(self.value))


def load(array: Any, start: int) -> Lanes:
    """`array[start : start + 8]`."""
    return Lanes(builder().load(_vector_address(array, start), align=4, typ=_VECTOR))


def store(array: Any, start: int, lanes: Lanes) -> None:
    """`array[start : start + 8] = lanes`."""
    builder().store(lanes.value, _vector_address(array, start), align=4)


def splat(value: float) -> Lanes:
    """A constant in every lane."""
    return Lanes(_VECTOR([float(value)] * WIDTH))


def broadcast(array: Any, at: int) -> Lanes:
    """`array[at]` in every lane."""
    first = Lanes(
        builder().insert_element(_VECTOR(ir.Undefined), builder().load(array.address(at)), _LANE(0))
    )
    return _shuffle(first, first, [0] * WIDTH)


def store_lane(array: Any, at: int, lanes: Lanes, lane: int) -> None:
    """`array[at] = lanes[lane]`."""
    builder().store(builder().extract_element(lanes.value, _LANE(lane)), array.address(at))


def add_total(doubles: Any, at: int, lanes: Lanes) -> None:
    """Add the sum of the lanes to `doubles[at]`, in double precision."""
    code = builder()
    total = code.load(doubles.address(at))
    for lane in range(WIDTH):
        total = code.fadd(total, code.fpext(code.extract_element(lanes.value, _LANE(lane)), ir.DoubleType()))
    code.store(total, doubles.address(at))


def positive_part(lanes: Lanes) -> Lanes:
    """max(lanes, 0) in each lane. NaN stays NaN."""
    zero = splat(0).value
    return Lanes(builder().select(builder().fcmp_ordered(">", zero, lanes.value), zero, lanes.value))


def where_positive(test: Lanes, then: Lanes, otherwise: Lanes) -> Lanes:
    """`then` in the lanes where `test` > 0, and `otherwise` in the rest."""
    is_positive = builder().fcmp_ordered(">", test.value, splat(0).value)
    return Lanes(builder().select(is_positive, then.value, otherwise.value))


def square_root(lanes: Lanes) -> Lanes:
    """The square root of each lane."""
    declare: Any = cgutils.get_or_insert_function
    root = declare(builder().module, ir.FunctionType(_VECTOR, [_VECTOR]), f"llvm.sqrt.v{WIDTH}f32")
    return Lanes(builder().call(root, [lanes.value]))


def transposed(rows: Sequence[Lanes]) -> Sequence[Lanes]:
    """The columns of eight rows."""
    for bit in (1, 2, 4):  # swap this bit of the row number with that of the lane number
        low = [lane + WIDTH - bit if lane & bit else lane for lane in range(WIDTH)]
        high = [pick + bit for pick in low]
        rows = [_shuffle(rows[i & ~bit], rows[i | bit], high if i & bit else low) for i in range(WIDTH)]
    return rows


def _vector_address(array: Any, start: int) -> Any:
    if array.pointer.type != ir.FloatType().as_pointer():
        raise TypeError("vectors are read from and written to single-precision arrays only")
    return builder().bitcast(array.address(start), _VECTOR.as_pointer())


def _shuffle(left: Lanes, right: Lanes, picks: list[int]) -> Lanes:
    return Lanes(builder().shuffle_vector(left.value, right.value, ir.VectorType(_LANE, WIDTH)(picks)))
