"""Python functions that write machine code as they run.

numba compiles a function by inferring the type of every expression in it, which takes seconds for an
unrolled FFT. A traced function is instead run once by Python, on stand-ins for its arguments, and each
operation on a stand-in appends an LLVM instruction. Helpers, tuples, `if` and `range` are therefore gone by
the time the code runs. What must be decided at run time is written with `span` and `when`.

A stand-in is annotated as what it stands for: an `Index` as `int`, and a `Memory` as an array.
Nothing checks bounds.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import partialmethod, wraps
from inspect import getsource
from types import ModuleType
from typing import Any, ParamSpec, TypeVar, cast
from zlib import crc32

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

# llvmlite and numba's extension interface are untyped, hence Any throughout.
_Arguments = ParamSpec("_Arguments")
_Array = TypeVar("_Array")
_INTEGER = ir.IntType(64)
_WRITING: ContextVar[tuple[Any, Any]] = ContextVar("numba's context, and the builder of instructions")
_cgutils: Any = cgutils


def builder() -> Any:
    """The LLVM builder of the function that is being traced."""
    return _WRITING.get()[1]


@dataclass(frozen=True, eq=False)
class Index:
    """An integer that is known only at run time. A comparison gives 0 or 1, and division rounds toward 0."""

    value: Any

    def _apply(self, instruction: str, other: Any) -> "Index":
        return Index(getattr(builder(), instruction)(self.value, integer(other)))

    def _compare(self, relation: str, other: Any) -> "Index":
        return Index(builder().zext(builder().icmp_signed(relation, self.value, integer(other)), _INTEGER))

    __add__ = __radd__ = partialmethod(_apply, "add")
    __mul__ = __rmul__ = partialmethod(_apply, "mul")
    __sub__ = partialmethod(_apply, "sub")
    __floordiv__ = partialmethod(_apply, "sdiv")
    __mod__ = partialmethod(_apply, "srem")
    __and__ = partialmethod(_apply, "and_")
    __eq__ = partialmethod(_compare, "==")
    __lt__ = partialmethod(_compare, "<")
    __gt__ = partialmethod(_compare, ">")

    def __bool__(self) -> bool:
        raise TypeError("this value is not known while tracing: use when() or choose()")


@dataclass(frozen=True, eq=False)
class Memory:
    """A flat array. Indexing reads an array of integers; `lanes` reads and writes the others."""

    pointer: Any
    size: Index

    def address(self, at: int) -> Any:
        """A pointer to an element."""
        return builder().gep(self.pointer, [integer(at)])

    def __getitem__(self, at: int) -> Index:
        return Index(builder().load(self.address(at)))


def integer(value: Any) -> Any:
    """The LLVM value of an `Index` or of a Python integer."""
    return value.value if isinstance(value, Index) else _INTEGER(int(value))


def part(array: _Array, start: int, size: int) -> _Array:
    """`array[start : start + size]`."""
    return cast(_Array, Memory(cast(Memory, array).address(start), Index(integer(size))))


def span(start: int, stop: int, step: int = 1) -> Iterator[int]:
    """A loop at run time. Python goes through its body once, and so must not leave it early."""
    with _cgutils.for_range_slice(builder(), integer(start), integer(stop), integer(step)) as (index, _):
        yield cast(int, Index(index))


def when(condition: int) -> AbstractContextManager[None]:
    """A block that runs only if the condition is not 0."""
    return cast(AbstractContextManager[None], builder().if_then(_is_true(condition)))


def choose(condition: int, then: Any, otherwise: Any) -> Any:
    """One of two integers, vectors or arrays of one size, picked at run time."""
    if isinstance(then, Memory):
        return replace(then, pointer=builder().select(_is_true(condition), then.pointer, otherwise.pointer))
    then, otherwise = _as_stand_in(then), _as_stand_in(otherwise)
    return type(then)(builder().select(_is_true(condition), then.value, otherwise.value))


class Variable:
    """An integer or a vector that keeps its value from one turn of a `span` to the next."""

    def __init__(self, initial: Any) -> None:
        initial = _as_stand_in(initial)
        self._kind, self._slot = type(initial), _cgutils.alloca_once(builder(), initial.value.type)
        self.value = initial

    @property
    def value(self) -> Any:
        """The latest value that was assigned."""
        return self._kind(builder().load(self._slot))

    @value.setter
    def value(self, new: Any) -> None:
        builder().store(new.value, self._slot)


def traced(function: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """Let `numba.njit` code call a function with integers, flat arrays and named tuples of them."""

    def define(typing: Any, *arguments: Any) -> Any:
        def emit(context: Any, code: Any, signature: Any, values: Any) -> None:
            _trace(function, context, code, lambda: _from_numba(signature.args[0], values[0]))

        return types.void(cast(Any, types.StarArgTuple).from_types(arguments)), emit

    return cast(Callable[_Arguments, None], cast(Any, intrinsic)(define))


def subroutine(function: Callable[_Arguments, None]) -> Callable[_Arguments, None]:
    """Write a function of arrays once and call it, where tracing would repeat it at every use."""
    name = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def call(*arrays: Memory) -> None:
        context, caller = _WRITING.get()
        values = [value for array in arrays for value in (array.pointer, array.size.value)]
        if name not in caller.module.globals:
            signature = ir.FunctionType(ir.VoidType(), [value.type for value in values])
            body = ir.Function(caller.module, signature, name)
            body.linkage = "internal"
            body.attributes.add("noinline")
            code = ir.IRBuilder(body.append_basic_block())
            _trace(function, context, code, lambda: map(Memory, body.args[::2], map(Index, body.args[1::2])))
            code.ret_void()
        caller.call(caller.module.globals[name], values)

    return cast(Callable[_Arguments, None], call)


def call_numba(function: Callable[..., None], *arguments: Any) -> None:
    """Call a function that numba compiles in its usual way, with integers and single-precision arrays."""
    context, code = _WRITING.get()
    singles = types.float32[::1]

    def to_numba(argument: Any) -> tuple[Any, Any]:
        if not isinstance(argument, Memory):
            return types.intp, integer(argument)
        array = context.make_array(singles)(context, code)
        shape, four = [argument.size.value], integer(4)
        context.populate_array(
            array, data=argument.pointer, shape=shape, strides=[four], itemsize=four, meminfo=None
        )
        return singles, array._getvalue()

    kinds, values = zip(*map(to_numba, arguments), strict=True)
    context.compile_internal(code, function, types.void(*kinds), values)


def checksum(*modules: ModuleType) -> int:
    """A number that changes with the modules' source.

    numba's cache watches only a function's own file, but its key includes what the function closes over.
    """
    return crc32("".join(map(getsource, modules)).encode())


def _trace(function: Callable[..., None], context: Any, code: Any, arguments: Callable[[], Any]) -> None:
    outer = _WRITING.set((context, code))
    try:
        function(*arguments())
    finally:
        _WRITING.reset(outer)


def _from_numba(kind: Any, value: Any) -> Any:
    context, code = _WRITING.get()
    if isinstance(kind, types.Array) and kind.layout == "C":
        array = context.make_array(kind)(context, code, value)
        return Memory(array.data, Index(array.nitems))
    if isinstance(kind, types.BaseTuple):
        items = list(map(_from_numba, cast(Any, kind).types, _cgutils.unpack_tuple(code, value)))
        return cast(Any, kind).instance_class(*items) if isinstance(kind, types.BaseNamedTuple) else items
    if isinstance(kind, types.Integer | types.Boolean):
        return Index(context.cast(code, value, kind, types.int64))
    raise TypeError(f"a traced function cannot take {kind}")


def _as_stand_in(value: Any) -> Any:
    return Index(integer(value)) if isinstance(value, int) else value


def _is_true(condition: int) -> Any:
    return builder().icmp_signed("!=", integer(condition), integer(0))
