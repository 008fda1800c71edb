"""Inverses of primitive and derived functions, for ``f⍣¯1``."""

from __future__ import annotations

import dataclasses
import functools
import math
from types import FunctionType
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ..arguments import axis_number, integer_list, integers, non_negative, reals
from ..arrays import algebra, few, indexing, migration, nesting, selection, structure
from ..arrays.matching import match
from ..arrays.ordering import grade_up
from ..calling import Derived, Either, Function, Options, as_dyadic, as_monadic, unwrap, using
from ..dynamic import execute
from ..errors import DomainError, LengthError
from ..formatting.layout import format
from ..scalar import comparison, exponential
from ..scalar.arithmetic import (
    add,
    conjugate,
    divide,
    multiply,
    negate,
    pi_times,
    reciprocal,
    subtract,
)
from ..scalar.logic import logical_not
from ..scalar.rounding import ceiling
from ..system.characters import ucs, ucs_encoded
from ..values import Value, check_shape, items_of, normal, subarray, to_array
from . import composition, mapping, reduction
from .products import dot


def _no_inverse(*_: Value) -> NoReturn:
    raise DomainError("the function has no known inverse")


def _counts_of(y: Value, *, origin: int = 1) -> Value:
    """The array whose ``⍸`` is Y."""
    given = to_array(y)
    if given.ndim != 1 or (grade_up(given) != np.arange(1, len(given) + 1)).any():
        raise DomainError("the indices must be an ascending vector")
    places = non_negative(integers(structure.table(nesting.mix(given))) - origin)
    shape = tuple(highest + 1 for highest in places.max(0, initial=-1).tolist())
    check_shape(shape)
    counts = np.zeros(shape, np.int64)
    np.add.at(counts, tuple(places.T), 1)
    return normal(counts)


def _bound_of(y: Value, *, origin: int = 1) -> Value:
    """The argument whose ``⍳`` is Y."""
    shape = structure.shape(y)
    if not match(indexing.iota(shape, origin=origin), y):
        _no_inverse()
    return shape[0].item() if len(shape) == 1 else shape


def digits(x: Value, y: Value) -> Value:
    """The inverse of decode: a scalar radix gives as many digits as are needed."""
    if type(x) is int and type(y) is int and 1 < x < 2**31 and 0 < y < 2**40:
        return np.array(few.all_digits(x, y))
    if to_array(x).ndim:
        return algebra.encode(x, y)
    radix, values = reals(to_array(x)).item(), reals(to_array(y))
    if radix <= 1 or (values < 0).any():
        _no_inverse()
    top, places = values.max(initial=0).item(), 0
    while top >= 1:
        top, places = top // radix, places + 1
    return algebra.encode([0] * min(1, places) + [radix] * (places - 1), y)


def _unreplicate(x: Value, y: Value, *, axis: Value = None) -> Value:
    counts = np.atleast_1d(integers(x))
    if ((counts != 0) & (counts != 1)).any() or len(counts) == 1:
        _no_inverse()
    return selection.expand(counts, y, axis=axis)


def _untake(x: Value, y: Value, *, axis: Value = None) -> Value:
    """Only a take that changes nothing can be undone."""
    if to_array(selection.take(x, y, axis=axis)).shape != to_array(y).shape:
        _no_inverse()
    return y


def _undrop(x: Value, y: Value, *, axis: Value = None) -> Value:
    counts, shape = integer_list(x), np.atleast_1d(to_array(y)).shape
    axes = range(len(counts)) if axis is None else integer_list(axis)
    if len(counts) > len(shape) or max(axes, default=0) >= len(shape):
        _no_inverse()
    sizes = [(shape[a] + abs(n)) * (-1 if n > 0 else 1) for n, a in zip(counts, axes, strict=False)]
    return selection.take(sizes, y, axis=axis)


def _trimmed(part: Value, whole: Value, axis: Value, direction: int) -> Value:
    """`whole` without the cells that catenating `part` put at one end."""
    piece, array = to_array(part), np.atleast_1d(to_array(whole))
    along = axis_number(axis, array.ndim)
    count = piece.shape[along] if piece.ndim == array.ndim else 1
    if count > array.shape[along]:
        raise LengthError("the argument is shorter than what was joined to it")
    return selection.drop(direction * count, array, axis=along)


def _without_head(x: Value, y: Value, *, axis: Value = None) -> Value:
    return _trimmed(x, y, axis, 1)


def _without_tail(x: Value, y: Value, *, axis: Value = None) -> Value:
    return _trimmed(x, y, axis, -1)


def _unenclose(y: Value, *, axis: Value = None) -> Value:
    return nesting.first(y) if axis is None else nesting.mix(y, axis=axis)


def _unmix(y: Value, *, axis: Value = None) -> Value:
    return nesting.split(y, axis=None if axis is None else ceiling(axis))


def _unreorder(x: Value, y: Value, *, origin: int = 1) -> Value:
    return structure.reorder_axes(grade_up(structure.ravel(x), origin=origin), y, origin=origin)


class _Solution(NamedTuple):
    """The missing argument is `function` of the known one, after `prepare`, and the result."""

    function: Function
    prepare: Function = structure.same
    swapped: bool = False


_SELF_INVERSE = (
    conjugate,
    negate,
    reciprocal,
    logical_not,
    ucs,
    structure.same,
    structure.reverse,
    structure.reverse_first,
    structure.transpose,
    algebra.matrix_inverse,
)

# y from f y
_MONADIC: dict[Function, Function] = {
    **{function: function for function in _SELF_INVERSE},
    exponential.exp: exponential.log,
    exponential.log: exponential.exp,
    pi_times: lambda y: divide(y, math.pi),
    nesting.enclose: _unenclose,
    nesting.first: nesting.enclose,
    nesting.mix: _unmix,
    nesting.split: nesting.mix,
    indexing.where: _counts_of,
    indexing.iota: _bound_of,
    format: execute,
    execute: format,
}

# y from x and (x f y)
_RIGHT: dict[Function, _Solution] = {
    add: _Solution(subtract, swapped=True),
    subtract: _Solution(subtract),
    multiply: _Solution(divide, swapped=True),
    divide: _Solution(divide),
    exponential.power: _Solution(exponential.log_base),
    exponential.log_base: _Solution(exponential.power),
    exponential.circular: _Solution(exponential.circular, negate),
    comparison.equal: _Solution(comparison.equal),
    comparison.not_equal: _Solution(comparison.not_equal),
    structure.right: _Solution(structure.right),
    structure.rotate: _Solution(structure.rotate, negate),
    structure.rotate_first: _Solution(structure.rotate_first, negate),
    structure.reorder_axes: _Solution(_unreorder),
    structure.catenate: _Solution(_without_head),
    structure.catenate_first: _Solution(using(_without_head, axis=0)),
    selection.take: _Solution(_untake),
    selection.drop: _Solution(_undrop),
    selection.replicate: _Solution(_unreplicate),
    selection.replicate_first: _Solution(using(_unreplicate, axis=0)),
    selection.expand: _Solution(selection.replicate),
    selection.expand_first: _Solution(selection.replicate_first),
    algebra.decode: _Solution(digits),
    algebra.encode: _Solution(algebra.decode),
    algebra.matrix_divide: _Solution(algebra.matrix_divide),
    ucs_encoded: _Solution(ucs_encoded),
}

# x from y and (x f y)
_LEFT: dict[Function, _Solution] = {
    add: _Solution(subtract, swapped=True),
    subtract: _Solution(add),
    multiply: _Solution(divide, swapped=True),
    divide: _Solution(multiply),
    exponential.power: _Solution(exponential.power, reciprocal, swapped=True),
    exponential.log_base: _Solution(composition.beside(exponential.power, reciprocal)),
    comparison.equal: _Solution(comparison.equal),
    comparison.not_equal: _Solution(comparison.not_equal),
    structure.left: _Solution(structure.right),
    structure.catenate: _Solution(_without_tail),
    structure.catenate_first: _Solution(using(_without_tail, axis=0)),
    algebra.matrix_divide: _Solution(dot),
}

# y from (y f y)
_SELF_APPLIED: dict[Function, Function] = {
    add: lambda y: divide(y, 2),
    multiply: lambda y: exponential.power(y, 0.5),
    structure.left: structure.same,
    structure.right: structure.same,
}


def _at_migration_level(function: Function, options: Options) -> Function:
    if function in (migration.mix_or_first, migration.first_or_mix):
        is_mix = (function is migration.mix_or_first) == (options.get("migration", 1) < 2)
        return nesting.mix if is_mix else nesting.first
    return function


def _undone(function: Function) -> Function:
    base, options = unwrap(function)
    found = _MONADIC.get(_at_migration_level(base, options))
    return _no_inverse if found is None else using(found, **options)


def _solved(table: dict[Function, _Solution], function: Function) -> Function:
    base, options = unwrap(function)
    if (solution := table.get(base)) is None:
        return _no_inverse
    solve, order = using(solution.function, **options), -1 if solution.swapped else 1
    return lambda known, result: solve(*(solution.prepare(known), result)[::order])


def _left_inverse(function: Function) -> Function:
    function = as_dyadic(function)
    if isinstance(function, Derived) and function.operator == "⍨":
        return as_dyadic(inverse(function.operands[0]))
    if isinstance(function, Derived) and function.operator == "¨":
        return mapping.each(_left_inverse(function.operands[0]))
    if isinstance(function, Derived) and function.operator == "∘.":
        return lambda y, result: _unouter(_left_inverse(function.operands[0]), y, result, False)
    if _is_matrix_product(function):
        flip = structure.transpose
        return lambda y, result: flip(algebra.matrix_divide(flip(result), flip(y)))
    return _solved(_LEFT, function)


def _is_matrix_product(function: Function) -> bool:
    if not (isinstance(function, Derived) and function.operator == "."):
        return False
    return [unwrap(as_dyadic(operand))[0] for operand in function.operands] == [add, multiply]


def _unouter(undo: Function, known: Value, table: Value, known_is_left: bool) -> Value:
    """Recover one argument of an outer product from the first item of the other."""
    other, array = to_array(known), to_array(table)
    if other.size == 0 or other.ndim > array.ndim:
        _no_inverse()
    corner = (0,) * other.ndim
    cell = subarray(array, corner) if known_is_left else subarray(array.T, corner).T
    return mapping.each(undo)(nesting.enclose(items_of(other)[0]), cell)


def _unscan(function: Function, y: Value, axis: Value) -> Value:
    base = unwrap(as_dyadic(function))[0]
    if base not in (add, multiply, comparison.equal, comparison.not_equal):
        _no_inverse()
    array = to_array(y)
    along = axis_number(axis, array.ndim)
    if array.ndim == 0 or array.size == 0:
        return normal(array)
    steps = reduction.reduce(as_dyadic(inverse(function)), axis=along)(2, array)
    return structure.catenate(selection.take(1, array, axis=along), steps, axis=along)


def _inverse_of_train(tines: tuple[Any, ...]) -> Function:
    if len(tines) == 2:
        return composition.beside(inverse(tines[1]), inverse(tines[0]))
    if callable(tines[0]):
        return _no_inverse
    return composition.beside(inverse(tines[2]), inverse(composition.bind(*tines[:2])))


def _inverse_of_composition(glyph: str, left: Any, right: Any) -> Function:
    if not callable(left):
        return composition.bind(left, inverse(right))
    if not callable(right):
        return composition.bind(right, _left_inverse(left))
    if glyph == "⍤":
        return _inverse_of_train((left, right))
    if glyph == "⍛":
        return Either(_no_inverse, composition.behind(left, inverse(right)))
    undo_outer = inverse(left) if glyph == "∘" else composition.behind(right, inverse(left))
    undo_inner = inverse(right)
    return Either(
        composition.atop(undo_inner, inverse(left)), composition.atop(undo_inner, undo_outer)
    )


def _inverse_of_derived(function: Derived, options: Options) -> Function:
    glyph, operands = function.operator, function.operands
    first = operands[0]
    if glyph in ("¨", "⍣") or (glyph == "⍤" and not callable(operands[1])):
        if glyph == "⍣" and callable(operands[1]):
            return _no_inverse
        return dataclasses.replace(function, operands=(inverse(first), *operands[1:]))
    if glyph in ("∘", "⍤", "⍥", "⍛"):
        return _inverse_of_composition(glyph, *operands)
    if glyph == "":
        return _inverse_of_train(operands)
    if glyph == "⍨" and callable(first):
        return Either(
            _SELF_APPLIED.get(unwrap(as_dyadic(first))[0], _no_inverse), _left_inverse(first)
        )
    if glyph == "\\":
        return lambda y: _unscan(first, y, (function.options | options)["axis"])
    if glyph == "∘.":
        return lambda x, table: _unouter(inverse(first), x, table, True)
    if _is_matrix_product(function):
        return lambda x, result: algebra.matrix_divide(result, x)
    return _no_inverse


def inverse(function: Function) -> Function:
    """The function that undoes this one; given a left argument, it solves for the right."""
    if isinstance(function, Either) and function.original is not None:
        function = function.original
    base, options = unwrap(function)
    if isinstance(base, Derived):
        return _inverse_of_derived(base, options)
    return (
        _of_primitive(function)
        if type(function) is FunctionType and function in _RIGHT
        else _both_ways(function)
    )


def _both_ways(function: Function) -> Function:
    return Either(_undone(as_monadic(function)), _solved(_RIGHT, as_dyadic(function)))


_of_primitive = functools.cache(_both_ways)
