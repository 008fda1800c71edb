"""Inverses of primitive and derived functions, for ``f⍣¯1``."""

from __future__ import annotations

import dataclasses
import math
from typing import Any, NoReturn

import numpy as np

from ..arguments import axis_number, integer_list, integers, non_negative, reals
from ..arrays import algebra, indexing, migration, nesting, selection, structure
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
from ..system.characters import ucs, ucs_encoded
from ..values import Value, check_shape, items_of, normal, to_array
from . import composition, mapping, reduction
from .products import inner


def _no_inverse(*_: Value) -> NoReturn:
    raise DomainError("the function has no known inverse")


def _counts_of(y: Value, *, origin: int = 1) -> Value:
    """The array whose ``⍸`` is Y."""
    given = to_array(y)
    if given.ndim != 1 or (grade_up(given) != np.arange(1, len(given) + 1)).any():
        raise DomainError("the indices must be an ascending vector")
    places = non_negative(integers(structure.table(nesting.mix(given))) - origin)
    shape = tuple((places.max(0, initial=-1) + 1).tolist())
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


def _digits(x: Value, y: Value) -> Value:
    """The inverse of decode: a scalar radix gives as many digits as are needed."""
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


def _swapped(function: Function) -> Function:
    return lambda x, y, **options: function(y, x, **options)


_SELF_INVERSE = (
    conjugate,
    negate,
    reciprocal,
    logical_not,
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
    nesting.enclose: lambda y, *, axis=None: (
        nesting.first(y) if axis is None else nesting.mix(y, axis=axis)
    ),
    nesting.first: nesting.enclose,
    nesting.mix: lambda y, *, axis=None: nesting.split(y, axis=axis and math.ceil(axis)),
    nesting.split: nesting.mix,
    indexing.where: _counts_of,
    indexing.iota: _bound_of,
    format: execute,
    execute: format,
}

# y from x and (x f y)
_RIGHT: dict[Function, Function] = {
    add: _swapped(subtract),
    subtract: subtract,
    multiply: _swapped(divide),
    divide: divide,
    exponential.power: exponential.log_base,
    exponential.log_base: exponential.power,
    exponential.circular: lambda x, y, **options: exponential.circular(negate(x), y, **options),
    comparison.equal: comparison.equal,
    comparison.not_equal: comparison.not_equal,
    structure.right: structure.right,
    structure.rotate: lambda x, y, **options: structure.rotate(negate(x), y, **options),
    structure.rotate_first: lambda x, y, axis=0: structure.rotate(negate(x), y, axis=axis),
    structure.reorder_axes: lambda x, y, origin=1: structure.reorder_axes(
        grade_up(structure.ravel(x), origin=origin), y, origin=origin
    ),
    structure.catenate: lambda x, y, axis=None: _trimmed(x, y, axis, 1),
    structure.catenate_first: lambda x, y, axis=0: _trimmed(x, y, axis, 1),
    selection.take: _untake,
    selection.drop: _undrop,
    selection.replicate: _unreplicate,
    selection.replicate_first: lambda x, y, axis=0: _unreplicate(x, y, axis=axis),
    selection.expand: selection.replicate,
    selection.expand_first: selection.replicate_first,
    algebra.decode: _digits,
    algebra.encode: algebra.decode,
    algebra.matrix_divide: algebra.matrix_divide,
}

# x from y and (x f y)
_LEFT: dict[Function, Function] = {
    add: _swapped(subtract),
    subtract: add,
    multiply: _swapped(divide),
    divide: lambda y, result, division=0, axis=None: multiply(y, result, axis=axis),
    exponential.power: lambda y, result, **options: exponential.power(
        result, reciprocal(y), **options
    ),
    exponential.log_base: lambda y, result, **options: exponential.power(
        y, reciprocal(result), **options
    ),
    comparison.equal: comparison.equal,
    comparison.not_equal: comparison.not_equal,
    structure.left: structure.right,
    structure.catenate: lambda y, result, axis=None: _trimmed(y, result, axis, -1),
    structure.catenate_first: lambda y, result, axis=0: _trimmed(y, result, axis, -1),
    algebra.matrix_divide: inner(add, multiply),
}

# y from (y f y)
_SELF_APPLIED: dict[Function, Function] = {
    add: lambda y: divide(y, 2),
    multiply: lambda y: exponential.power(y, 0.5),
    **dict.fromkeys((structure.left, structure.right), structure.same),
}


def _at_migration_level(function: Function, options: Options) -> Function:
    if function in (migration.mix_or_first, migration.first_or_mix):
        is_mix = (function is migration.mix_or_first) == (options.get("migration", 1) < 2)
        return nesting.mix if is_mix else nesting.first
    return function


def _looked_up(table: dict[Function, Function], function: Function) -> Function:
    base, options = unwrap(function)
    found = table.get(_at_migration_level(base, options), _no_inverse)
    if table is _MONADIC:
        return using(found, **options)
    return lambda *arguments: found(*arguments, **options)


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
    return _looked_up(_LEFT, function)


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
    cell = array[(*corner, ...)] if known_is_left else array[(..., *corner)]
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
    if base in (ucs, ucs_encoded) or as_monadic(function) is ucs:
        return function
    return Either(
        _looked_up(_MONADIC, as_monadic(function)), _looked_up(_RIGHT, as_dyadic(function))
    )
