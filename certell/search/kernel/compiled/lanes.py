"""Pointers and vectors of eight floats for Numba.

The kernel's loops are too short for the compiler to vectorise well. Spelling the vectors out makes
them faster and quicker to compile, and fixes the order of every sum, so that results repeat.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

LANES = 8


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"{dtype} x {LANES}")


class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, LANES))


register_model(_Vector)(_VectorModel)


def _define(name: Any, kinds: tuple[Any, ...], result: Any, emit: Callable[..., Any]) -> None:
    """Teach Numba `name` on arguments of these kinds; `result` maps the first one's type."""

    def typer(*given: Any) -> Any:
        fits = len(given) == len(kinds) and all(map(isinstance, given, kinds))
        return result(given[0]) if fits else None

    # Numba reads the number of arguments from the signature.
    fixed = (
        lambda a: typer(a),
        lambda a, b: typer(a, b),
        lambda a, b, c: typer(a, b, c),
        lambda a, b, c, d: typer(a, b, c, d),
        lambda a, b, c, d, e: typer(a, b, c, d, e),
    )[len(kinds) - 1]
    type_callable(name)(lambda context: fixed)
    lower_builtin(name, *kinds)(lambda context, builder, signature, args: emit(builder, *args))


def _same(kind: Any) -> Any:
    return kind


def _primitive(*kinds: Any, result: Any = _same) -> Callable[[Callable[..., Any]], Any]:
    """Make a function that emits LLVM code callable, without its builder, from compiled code."""

    def register(emit: Callable[..., Any]) -> Any:
        _define(emit, kinds, result, emit)
        return emit

    return register


def _call(builder: Any, name: str, *args: Any) -> Any:
    kind = args[0].type
    bits = 32 if kind.element == ir.FloatType() else 64
    signature = ir.FunctionType(kind, [kind] * len(args))
    name = f"llvm.{name}.v{LANES}f{bits}"
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), args)


def _shuffle(builder: Any, vector: Any, order: list[int], other: Any = None) -> Any:
    """The lanes in this order. Those of `other` are numbered after the vector's."""
    mask = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(vector, other or vector, mask)


def _vector_of(pointer: Any) -> _Vector:
    return _Vector(pointer.dtype)


@_primitive(types.CPointer, result=lambda pointer: types.boolean)
def is_single(builder: Any, pointer: Any) -> Any:
    """Whether it points to floats of single precision. This is known when compiling."""
    return ir.IntType(1)(int(pointer.type.pointee == ir.FloatType()))


@_primitive(types.CPointer, result=lambda pointer: types.int64)
def take_ticket(builder: Any, counter: Any) -> Any:
    """Add 1 to a counter that threads share, and return what it held."""
    return builder.atomic_rmw("add", counter, ir.IntType(64)(1), "monotonic")


@_primitive(types.CPointer, result=_vector_of)
def load(builder: Any, pointer: Any) -> Any:
    kind = ir.VectorType(pointer.type.pointee, LANES)
    return builder.load(builder.bitcast(pointer, kind.as_pointer()), align=4)


@_primitive(types.CPointer, _Vector)
def store(builder: Any, pointer: Any, vector: Any) -> Any:
    builder.store(vector, builder.bitcast(pointer, vector.type.as_pointer()), align=4)
    return pointer


@_primitive(types.CPointer, _Vector, result=_vector_of)
def convert(builder: Any, like: Any, vector: Any) -> Any:
    """The vector in the precision of the floats at `like`."""
    if vector.type == (kind := ir.VectorType(like.type.pointee, LANES)):
        return vector
    return (builder.fptrunc if kind.element == ir.FloatType() else builder.fpext)(vector, kind)


@_primitive(types.CPointer, types.Float, result=_vector_of)
def spread(builder: Any, like: Any, number: Any) -> Any:
    """The number in every lane, in the precision of the floats at `like`."""
    blank = ir.Constant(ir.VectorType(number.type, LANES), ir.Undefined)
    first = builder.insert_element(blank, number, ir.IntType(32)(0))
    return convert(builder, like, _shuffle(builder, first, [0] * LANES))


@_primitive(_Vector, _Vector, _Vector)
def fma(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c."""
    return _call(builder, "fmuladd", a, b, c)


@_primitive(_Vector, _Vector, _Vector, _Vector)
def choose(builder: Any, a: Any, b: Any, above: Any, otherwise: Any) -> Any:
    """In each lane, `above` if a > b."""
    return builder.select(builder.fcmp_ordered(">", a, b), above, otherwise)


@_primitive(_Vector, result=lambda vector: vector.dtype)
def total(builder: Any, vector: Any) -> Any:
    """The sum of the lanes."""
    for half in (4, 2, 1):
        low, high = (_shuffle(builder, vector, [*range(k, k + half)]) for k in (0, half))
        vector = builder.fadd(low, high)
    return builder.extract_element(vector, ir.IntType(32)(0))


@_primitive(types.CPointer, *[_Vector] * 4)
def store_totals(builder: Any, pointer: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """Store the sums of the lanes of four vectors, which is cheaper than one at a time."""

    def pair_sums(left: Any, right: Any) -> Any:
        evens = [0, 2, 8, 10, 4, 6, 12, 14]
        odds = [k + 1 for k in evens]
        return builder.fadd(*(_shuffle(builder, left, order, right) for order in (evens, odds)))

    halves = pair_sums(pair_sums(a, b), pair_sums(c, d))
    sums = builder.fadd(*(_shuffle(builder, halves, [*range(k, k + 4)]) for k in (0, 4)))
    return store(builder, pointer, sums)


@_primitive(types.CPointer, types.Integer, types.CPointer, types.CPointer, types.Integer)
def transpose(builder: Any, out: Any, gap: Any, rows: Any, names: Any, stride: Any) -> Any:
    """out[gap·k + lane] = rows[stride·names[lane] + k], for eight k and eight lanes."""
    integer, vectors = ir.IntType(64), []
    for lane in range(LANES):
        name = builder.load(builder.gep(names, [integer(lane)]))
        vectors.append(load(builder, builder.gep(rows, [builder.mul(name, stride)])))
    # Each stage swaps one bit of the vector's number with that bit of the lane's.
    for bit in (1, 2, 4):
        low = [LANES + (k ^ bit) if k & bit else k for k in range(LANES)]
        high = [LANES + k if k & bit else k ^ bit for k in range(LANES)]
        vectors = [
            _shuffle(builder, vectors[k & ~bit], high if k & bit else low, vectors[k | bit])
            for k in range(LANES)
        ]
    for k, vector in enumerate(vectors):
        store(builder, builder.gep(out, [builder.mul(gap, integer(k))]), vector)
    return out


@_primitive(_Vector, result=lambda vector: types.int64)
def top_lane(builder: Any, vector: Any) -> Any:
    """The first lane that holds the maximum."""
    top = vector
    for half in (4, 2, 1):
        other = _shuffle(builder, top, [k ^ half for k in range(LANES)])
        top = choose(builder, other, top, other, top)
    # A nan counts as the maximum, so some lane always does.
    hits = builder.bitcast(builder.fcmp_unordered(">=", vector, top), ir.IntType(LANES))
    return builder.zext(builder.cttz(hits, ir.IntType(1)(0)), ir.IntType(64))


_define(operator.add, (types.CPointer, types.Integer), _same, lambda b, p, k: b.gep(p, [k]))
_define(operator.add, (_Vector, _Vector), _same, ir.IRBuilder.fadd)
_define(operator.sub, (_Vector, _Vector), _same, ir.IRBuilder.fsub)
_define(operator.mul, (_Vector, _Vector), _same, ir.IRBuilder.fmul)
_define(operator.truediv, (_Vector, _Vector), _same, ir.IRBuilder.fdiv)
_define(operator.getitem, (_Vector, types.Integer), lambda v: v.dtype, ir.IRBuilder.extract_element)
_define(abs, (_Vector,), _same, lambda builder, vector: _call(builder, "fabs", vector))
