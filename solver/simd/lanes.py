"""Eight single-precision numbers that compiled code handles as one value.

LLVM maps the type to whatever the processor has: one AVX register, or two of SSE or NEON. Spelling the
vectors out makes the short loops of an FFT fast, which numba's own vectoriser leaves scalar. The functions
here exist only inside `numba.njit`, and check no bounds.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

from llvmlite import ir
from numba import njit
from numba.core import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INDEX = ir.IntType(32)

# numba's extension interface is untyped, hence Any throughout.
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic
Lanes: TypeAlias = Any
_Function = TypeVar("_Function", bound=Callable[..., Any])


def inner(function: _Function) -> _Function:
    """Compile a function for compiled callers only, to be inlined into them. It may allocate nothing."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(_Function, njit(forceinline=True, **options)(function))


class _Lanes(types.Type):
    pass


_LANES = _Lanes("stfdb.Lanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)  # type: ignore[no-untyped-call]


def _define(operation: Callable[..., Any], instruction: str) -> None:
    def typer(left: Any, right: Any) -> Any:
        return _LANES if left == right == _LANES else None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args, flags=["contract"])

    type_callable(operation)(lambda context: typer)
    lower_builtin(operation, _Lanes, _Lanes)(emit)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")


def _holds_singles(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    start = builder.gep(data, [args[1]])
    return builder.bitcast(start, _VECTOR.as_pointer())


def _shuffle(builder: Any, left: Any, right: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.VectorType(_INDEX, WIDTH)(picks))


@_intrinsic
def load(typing: Any, array: Any, start: Any) -> Any:
    """`array[start : start + 8]`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4, typ=_VECTOR)

    return (_LANES(array, types.intp), emit) if _holds_singles(array) else None


@_intrinsic
def store(typing: Any, array: Any, start: Any, value: Any) -> Any:
    """`array[start : start + 8] = value`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args), align=4)

    return (types.void(array, types.intp, _LANES), emit) if _holds_singles(array) else None


@_intrinsic
def splat(typing: Any, value: Any) -> Any:
    """One number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(_VECTOR(ir.Undefined), args[0], _INDEX(0))
        return _shuffle(builder, first, first, [0] * WIDTH)

    return _LANES(types.float32), emit


@_intrinsic
def positive_part(typing: Any, value: Any) -> Any:
    """max(value, 0) in each lane. NaN stays NaN."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        zero = _VECTOR(None)
        return builder.select(builder.fcmp_ordered(">", zero, args[0]), zero, args[0])

    return _LANES(_LANES), emit


@_intrinsic
def where_positive(typing: Any, test: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where `test` > 0, and `otherwise` in the rest."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", args[0], _VECTOR(None)), args[1], args[2])

    return _LANES(_LANES, _LANES, _LANES), emit


@_intrinsic
def total(typing: Any, value: Any) -> Any:
    """The sum of the lanes, in double precision."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        result = ir.DoubleType()(0)
        for lane in range(WIDTH):
            single = builder.extract_element(args[0], _INDEX(lane))
            result = builder.fadd(result, builder.fpext(single, ir.DoubleType()))
        return result

    return types.float64(_LANES), emit


@_intrinsic
def transpose(typing: Any, array: Any, target: Any, start: Any, stride: Any) -> Any:
    """Copy eight rows of eight, `stride` apart, to the same place in `target`, transposed."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        def row(which: int, index: int) -> Any:
            at = builder.add(args[2], builder.mul(args[3], args[3].type(index)))
            return _address(context, builder, signature, [args[which], at])

        rows = [builder.load(row(0, index), align=4, typ=_VECTOR) for index in range(WIDTH)]
        for bit in (1, 2, 4):  # swap this bit of the row number with that of the lane number
            low = [lane + WIDTH - bit if lane & bit else lane for lane in range(WIDTH)]
            high = [pick + bit for pick in low]
            rows = [
                _shuffle(builder, rows[index & ~bit], rows[index | bit], high if index & bit else low)
                for index in range(WIDTH)
            ]
        for index, value in enumerate(rows):
            builder.store(value, row(1, index), align=4)

    signature = types.void(array, array, types.intp, types.intp)
    return (signature, emit) if _holds_singles(array) and array == target else None
