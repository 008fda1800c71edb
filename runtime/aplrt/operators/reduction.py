"""Reduce and scan, and names for their commonest uses."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arguments import at_most_vector, axis_number, one_integer, without_nan
from ..arrays.nesting import enclose
from ..arrays.search import union
from ..arrays.selection import replicate
from ..arrays.stores import out_of_room, with_room
from ..arrays.structure import catenate, catenate_first, left, right
from ..calling import Derived, Function, as_dyadic, call, is_pervasive, unwrap, value_of
from ..errors import DomainError, LengthError, within_limits
from ..glyphs import GLYPH_OF, GLYPHS
from ..scalar.arithmetic import add, maximum, minimum, multiply
from ..scalar.comparison import equal
from ..scalar.deferred import LARGE, Deferred, leaf
from ..scalar.logic import logical_and, logical_or
from ..scalar.pervasion import finite, largest
from ..specialising import many_calls
from ..values import (
    FEW,
    Array,
    Value,
    check_shape,
    common_dtype,
    empty,
    from_items,
    is_vector,
    items_of,
    normal,
    normalize,
    prototype,
    scalar_of,
    to_array,
)
from . import folds
from .folds import REDUCTIONS, SCANS, Fold
from .joins import joined_at_once

_MANY = 256
_ASSOCIATIVE = (add, multiply, maximum, minimum, logical_and, logical_or, left, right)
_UFUNCS: dict[Function, np.ufunc] = {
    add: np.add,
    maximum: np.maximum,
    minimum: np.minimum,
    logical_and: np.logical_and,
    logical_or: np.logical_or,
}


def reduced_in_blocks(function: Function, y: Value, axis: Value) -> Array | None:
    if type(y) is not Deferred or function not in _UFUNCS:
        return None
    from ..fast import blocks, groups

    along = axis_number(axis, len(y.shape))
    if function is add and (counts := groups.histogram(y, along)) is not None:
        return counts
    return blocks.reduced(_UFUNCS[function], y, along)


def _identity(function: Function, fill: Value) -> Value:
    base, options = unwrap(function)
    if base is catenate or base is catenate_first:
        return replicate(0, fill, axis=options.get("axis", 0 if base is catenate_first else None))
    if base is union:
        return np.zeros(0, np.int64)
    glyph = GLYPH_OF.get(base)
    if glyph is None or glyph.identity is None:
        raise DomainError("the function has no identity element for an empty reduction")
    return multiply(glyph.identity, equal(fill, fill))


@np.errstate(all="ignore")
def _whole_array(table: dict[Function, Fold], function: Function, array: Array) -> Array | None:
    if array.dtype.kind in "OU" or not is_pervasive(function):
        return None
    fold = table.get(unwrap(function)[0])
    result = None if fold is None else fold(array)
    return None if result is None else np.asarray(result)


def _fold_items(function: Function, items: list[Value]) -> Value:
    if (whole := joined_at_once(function, items)) is not None:
        return whole
    if type(items[0]) is np.ndarray and items[0].size >= LARGE // 16:
        from ..fast.stacks import folded_at_once

        if (total := folded_at_once(function, items)) is not None:
            return total

    if len(items) >= _MANY and type(items[0]) in (int, float):
        from ..fast.recurrences import unrolled

        if (whole := unrolled(function, items, items[-1])) is not None:
            return whole

    def folded(step: Function) -> Value:
        result = items[-1]
        for item in items[-2::-1]:
            before, result = result, step(item, result)
            if type(result) is not float and not (type(result) is int and result.bit_length() < 64):
                result = normalize(result if type(result) is np.ndarray else value_of(result))
                if type(result) is np.ndarray and result.base is None:
                    result = with_room(result, before)
        return out_of_room(value_of(result))  # which is never shy

    return many_calls(function, len(items) if type(items[0]) in (int, float) else 0, folded)


def _plainest(function: Function, array: Array) -> Function:
    """``+`` for ``{⍺+⍵}``, where taking the items in another order can only change the rounding."""
    is_long = array.size > folds.ORDERED_SUM_LIMIT and array.dtype.kind in "bif"
    if not is_long or is_pervasive(function):
        return function
    from ..fast.plain_dfns import primitive_of

    primitive = primitive_of(function)
    is_safe = primitive in (add, maximum, minimum) or array.dtype.kind == "b"
    return primitive if primitive and is_safe else function


def fold(function: Function, array: Array) -> Value:
    """Reduce along the last axis."""
    frame, count, function = array.shape[:-1], array.shape[-1], _plainest(function, array)
    if 0 in frame:
        return normal(empty(frame, prototype(array)))
    if count == 0:
        check_shape(frame)
        identity = scalar_of(_identity(function, prototype(array)))
        return normal(np.broadcast_to(identity, frame).copy())
    if count == 1 or function is left or function is right:
        return normal(array[..., -1 if function is right else 0])
    # NumPy is slow to reduce many short rows, so those go a column at a time.
    has_large_items = array.dtype.kind == "O" and getattr(array.flat[0], "size", 0) >= LARGE
    by_columns = is_pervasive(function) and count <= math.prod(frame) and not has_large_items
    if not (by_columns and count <= 4):
        if (result := _whole_array(REDUCTIONS, function, array)) is not None:
            return normal(result)
    if by_columns:
        return _fold_items(function, [normal(array[..., column]) for column in range(count)])
    if function is catenate and array.dtype.kind != "O":
        return enclose(array, axis=array.ndim - 1)
    if math.prod(frame) >= _MANY and (array.dtype.kind in "bif" or count == 2):
        from ..fast import mapping

        if (result := mapping.fold(function, array)) is not None:
            return result
    rows = array.reshape(-1, count)
    return normal(from_items([_fold_items(function, items_of(row)) for row in rows], frame))


def _axis_last(y: Value, axis: Value) -> tuple[Array, int]:
    array = to_array(y)
    along = axis_number(axis, array.ndim)
    return (array if along >= array.ndim - 1 else np.moveaxis(array, along, -1)), along


@within_limits
def _reduce(function: Function, y: Value, axis: Value) -> Value:
    if axis is None and is_vector(y) and 0 < len(y) < 512 * FEW and y.dtype.kind != "O":
        total = (
            folds.of_few(function, y.tolist()) if len(y) <= FEW else folds.of_vector(function, y)
        )
        if total is not None:
            return total
    if type(y) is np.ndarray and y.size >= 32 * LARGE and y.dtype.char in "lq" and function is add:
        if axis is not None or y.shape[-1] > folds.SHORT_ROW:
            y = leaf(y)  # so that the check for overflow is made while a block is in the cache
    if (result := reduced_in_blocks(function, y, axis)) is not None:
        return normal(result)
    array, _ = _axis_last(y, axis)
    return fold(as_dyadic(function), array) if array.ndim else normal(array)


def _sliding(function: Function, array: Array, size: int) -> Array | None:
    kind = array.dtype.kind
    if function not in _UFUNCS or kind not in (
        "b" if function in (logical_and, logical_or) else "bif"
    ):
        return None
    from ..fast.moving import windows

    if function is not add:
        return without_nan(windows(_UFUNCS[function], array, size))
    if kind == "f":
        return finite(windows(np.add, array, size))
    return windows(np.add, array, size) if largest(array) * size < 2**62 else None


def _on_pairs(function: Function) -> Function | None:
    """What does ``2 f/`` to two shifted views."""
    if is_pervasive(function):
        return function
    if isinstance(function, Derived) and function.operator == "⍨":
        if callable(inner := function.operands[0]) and is_pervasive(inner := as_dyadic(inner)):
            return lambda x, y: inner(y, x)
    return None


def _reduce_windows(function: Function, x: Value, y: Value, axis: Value) -> Value:
    array, along = _axis_last(y, axis)
    width = x if type(x) is int else one_integer(at_most_vector(to_array(x)))
    is_scalar, array = array.ndim == 0, np.atleast_1d(array)
    size, length = abs(width), array.shape[-1]
    if size > length + 1:
        raise LengthError(f"a window of {size} on {length} items")
    if size == 2 <= length and array.dtype.kind in "bif" and array.size:
        if pair := _on_pairs(as_dyadic(function)):
            pairs = pair(*(array[..., :-1], array[..., 1:])[:: width // 2])
            return normal(pairs if along == array.ndim - 1 else np.moveaxis(pairs, -1, along))
    if 2 < size <= length and array.size > folds.ORDERED_SUM_LIMIT:
        if (sliding := _sliding(as_dyadic(function), array, size)) is not None:
            return np.moveaxis(sliding, -1, along)
    if 0 < size <= length:
        windows = sliding_window_view(array, size, -1)[..., :: -1 if width < 0 else 1]
    else:
        windows = empty((*array.shape[:-1], length + 1 - size, size), prototype(array))
    if windows.size == 0:
        windows = empty(windows.shape, prototype(array))
    result = to_array(fold(as_dyadic(function), windows))
    return normal(result.reshape(()) if is_scalar and size == 1 else np.moveaxis(result, -1, along))


def reduce(function: Function, *, axis: Value = None) -> Function:
    """``f/``: put the function between the items along the last axis, or `axis`.

    Evaluation is from the right. With a left argument, each window of that many is reduced.

    >>> from aplrt import subtract
    >>> reduce(subtract)([1, 2, 3]), reduce(add)(2, [1, 2, 3])
    (2, array([3, 5]))
    """
    return Derived("/", (function,), _reduce, _reduce_windows, {"axis": axis})


def _scan_items(function: Function, items: list[Value]) -> list[Value]:
    base = unwrap(function)[0]
    if base not in _ASSOCIATIVE and function is not catenate:
        return [_fold_items(function, items[: n + 1]) for n in range(len(items))]
    results = items[:1]
    for item in items[1:]:
        results.append(function(results[-1], item))
    return results


def _scan_last(function: Function, array: Array) -> Array:
    if function is left or function is right:
        return array if function is right else np.broadcast_to(array[..., :1], array.shape).copy()
    if (result := _whole_array(SCANS, function, array)) is not None:
        return result
    count = array.shape[-1]
    if is_pervasive(function) and unwrap(function)[0] not in _ASSOCIATIVE:
        finished, pending = [], array
        for step in range(1, count):  # every prefix takes in one more item from its left
            finished.append(pending[..., :1])
            pending = to_array(function(array[..., :-step], pending[..., 1:]))
        return np.concatenate(common_dtype([*finished, pending]), -1)
    rows = [_scan_items(function, items_of(row)) for row in array.reshape(-1, count)]
    return from_items([item for row in rows for item in row], array.shape)


@within_limits
def _scan(function: Function, y: Value, axis: Value) -> Value:
    array, along = _axis_last(y, axis)
    if array.ndim == 0:
        return normal(array)
    if array.size and array.shape[-1] > 1:
        array = _scan_last(_plainest(as_dyadic(function), array), array)
    return normal(array if along == array.ndim - 1 else np.moveaxis(array, -1, along))


def scan(function: Function, *, axis: Value = None) -> Function:
    r"""``f\``: the reduction of each prefix along the last axis, or `axis`.

    >>> scan(maximum)([1, 3, 2])
    array([1, 3, 3])
    """
    return Derived("\\", (function,), _scan, options={"axis": axis})


class Hybrid:
    """A slash that has been given a name: an operator or a function, as it is used.

    >>> Hybrid("/")(add)([1, 2]), Hybrid("/")([0, 1], "ab")
    (3, 'b')
    """

    def __init__(self, symbol: str) -> None:
        self.symbol = symbol

    def __call__(self, *arguments: Value) -> Value:
        if len(arguments) == 1 and callable(arguments[0]):
            derive = reduce if self.symbol in "/⌿" else scan
            return derive(arguments[0], axis=0 if self.symbol in "⌿⍀" else None)
        return call(GLYPHS[self.symbol].dyadic, *arguments)  # type: ignore[arg-type]


def sum(y: Value, *, axis: Value = None) -> Value:
    """``+/Y``: the sum along the last axis, or `axis`.

    >>> sum([1, 2, 3])
    6
    """
    return _reduce(add, y, axis)


def product(y: Value, *, axis: Value = None) -> Value:
    """``×/Y``: the product along the last axis, or `axis`.

    >>> product([2, 3, 4])
    24
    """
    return _reduce(multiply, y, axis)


def max(y: Value, *, axis: Value = None) -> Value:
    """``⌈/Y``: the largest along the last axis, or `axis`.

    >>> max([1, 3, 2])
    3
    """
    return _reduce(maximum, y, axis)


def min(y: Value, *, axis: Value = None) -> Value:
    """``⌊/Y``: the smallest along the last axis, or `axis`.

    >>> min([2, 1, 3])
    1
    """
    return _reduce(minimum, y, axis)


def all(y: Value, *, axis: Value = None) -> Value:
    """``∧/Y``: whether all are 1, along the last axis or `axis`.

    >>> all([1, 0])
    0
    """
    return _reduce(logical_and, y, axis)


def any(y: Value, *, axis: Value = None) -> Value:
    """``∨/Y``: whether any is 1, along the last axis or `axis`.

    >>> any([1, 0])
    1
    """
    return _reduce(logical_or, y, axis)


def cumsum(y: Value, *, axis: Value = None) -> Value:
    r"""``+\Y``: the running sum along the last axis, or `axis`.

    >>> cumsum([1, 2, 3])
    array([1, 3, 6])
    """
    return _scan(add, y, axis)


def cumprod(y: Value, *, axis: Value = None) -> Value:
    r"""``×\Y``: the running product along the last axis, or `axis`.

    >>> cumprod([1, 2, 3])
    array([1, 2, 6])
    """
    return _scan(multiply, y, axis)
