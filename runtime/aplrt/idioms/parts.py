"""A function applied to each part of an array, where the parts need never be made."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays.indexing import iota
from ..arrays.nesting import enclose, enlist, mix, partition, partitioned_enclose, split
from ..arrays.structure import catenate, tally
from ..calling import Function
from ..errors import within_limits
from ..operators.mapping import each
from ..operators.products import dot, outer
from ..operators.reduction import reduce
from ..scalar.pervasion import conform, finite
from ..values import Array, Value, check_shape, to_array, vector

_MANY = 256


@within_limits
def each_row(function: Function, y: Value, *, mixed: bool = False) -> Value:
    """``f¨↓Y``: the function's result for each row. With `mixed`, it is ``↑f¨↓Y``.

    >>> each_row(len, np.eye(2))
    array([2, 2])
    """
    array = to_array(y)
    if array.ndim > 1 and array.size >= _MANY and array.dtype.kind in "bif":
        from ..fast.cells import Cells
        from ..fast.mapping import as_items
        from ..fast.results import value_at_once

        rows, frame = Cells(array, array.ndim - 1), array.shape[:-1]
        if (result := (value_at_once if mixed else as_items)(function, [rows], frame)) is not None:
            return result
    results = each(function)(split(array))
    return mix(results) if mixed else results


def each_along(function: Function, y: Value, *, axis: Value) -> Value:
    """``f¨⊂[K]Y``: the function's result for each vector along an axis.

    >>> each_along(len, np.eye(2), axis=0)
    array([2, 2])
    """
    array = to_array(y)
    if type(axis) is int and 0 <= axis < array.ndim > 1 and array.size:
        return each_row(function, np.moveaxis(array, axis, -1))
    return each(function)(enclose(y, axis=axis))


def _on_pairs(function: Function, x: Array, y: Array) -> Value:
    """The arrays broadcast together. `None` leaves the pairs to be made."""
    if not {x.dtype.kind, y.dtype.kind} <= set("bif"):
        return None
    check_shape((*(frame := np.broadcast_shapes(x.shape, y.shape)), 2))
    if 2 * math.prod(frame) < _MANY:
        return None
    from ..fast.cells import Cells
    from ..fast.mapping import as_items

    pairs = np.moveaxis(np.stack(np.broadcast_arrays(x, y)), 0, -1)
    return as_items(function, [Cells(pairs, len(frame))], frame)


@within_limits
def each_pair(function: Function, x: Value, y: Value) -> Value:
    """``f¨X,¨Y``: the function's result for each item of X joined to that of Y.

    >>> each_pair(max, [1, 5], [3, 2])
    array([3, 5])
    """
    right, left = to_array(y), to_array(x)
    result = _on_pairs(function, *conform(left, right))
    return each(function)(each(catenate)(x, y)) if result is None else result


@within_limits
def each_combination(function: Function, x: Value, y: Value) -> Value:
    """``f¨X∘.,Y``: the function's result for every item of X joined to every item of Y.

    >>> each_combination(max, [1, 5], [3, 2]).tolist()
    [[3, 2], [5, 5]]
    """
    right, left = to_array(y), to_array(x)
    result = _on_pairs(function, left.reshape(left.shape + (1,) * right.ndim), right)
    return each(function)(outer(catenate)(x, y)) if result is None else result


@within_limits
def each_position(function: Function, x: Value, y: Value, *, origin: int = 1) -> Value:
    """``f¨⍳X Y``: the function's result for each position in X rows and Y columns.

    >>> each_position(max, 2, 3).tolist()
    [[1, 2, 3], [2, 2, 3]]
    """
    if type(x) is int and type(y) is int and min(x, y) > 0:
        check_shape((x, y))
        rows, columns = iota(x, origin=origin)[:, np.newaxis], iota(y, origin=origin)
        if (result := _on_pairs(function, rows, columns)) is not None:
            return result
    return each(function)(iota(vector(x, y), origin=origin))


def _windows(x: Value, y: Value) -> Array | None:
    if type(x) is not int or (array := to_array(y)).ndim != 1 or array.dtype.kind in "Oc":
        return None
    if not 1 < abs(x) <= len(array):
        return None
    check_shape((len(array) - abs(x) + 1, abs(x)))
    return sliding_window_view(array, abs(x))[:, :: 1 if x > 0 else -1]


@within_limits
def windows(x: Value, y: Value) -> Value:
    """``↑X,/Y``: a row for each run of X neighbouring items.

    >>> windows(2, [1, 2, 3]).tolist()
    [[1, 2], [2, 3]]
    """
    rows = _windows(x, y)
    return mix(reduce(catenate)(x, y)) if rows is None else rows.copy()


@within_limits
def each_window(function: Function, x: Value, y: Value) -> Value:
    """``f¨X,/Y``: the function's result for each run of X neighbouring items.

    >>> each_window(max, 2, [1, 3, 2])
    array([3, 3])
    """
    rows = _windows(x, y)
    if rows is None:
        return each(function)(reduce(catenate)(x, y))
    if rows.size >= _MANY:
        from ..fast.mapping import each_window as at_once

        if (result := at_once(function, rows)) is not None and np.shape(result) == rows.shape[:1]:
            return result
    return each_row(function, rows.copy())


@within_limits
def moving_dot(x: Value, weights: Value, y: Value) -> Value:
    """``(↑X,/Y)+.×W``: the weighted sum of each run of X neighbouring items.

    >>> moving_dot(2, [1, 10], [1, 2, 3])
    array([21, 32])
    """
    factors, array = to_array(weights), to_array(y)
    if _windows(x, y) is not None and array.size >= _MANY and factors.shape == (x,):
        if array.dtype.kind + factors.dtype.kind in ("ff", "fi", "if"):
            return finite(np.correlate(array, factors))
    return dot(windows(x, y), weights)


def _mask(x: Value, y: Value) -> Array | None:
    """X as Booleans, if it is a long mask for a simple vector, and keeps something."""
    marks = to_array(x)
    if marks.ndim != 1 or len(marks) < _MANY or marks.dtype.kind not in "bi":
        return None
    if type(y) is not str and (to_array(y).ndim != 1 or to_array(y).dtype.kind not in "bifU"):
        return None
    is_fit = len(marks) == len(y) and np.bitwise_or.reduce(marks) == 1
    return marks.astype(np.bool_, copy=False) if is_fit else None


@within_limits
def each_piece(function: Function, x: Value, y: Value, *, enlisted: bool = False) -> Value:
    """``f¨X⊂Y``: the result for each piece of Y that X starts. `enlisted` adds ``∊``.

    >>> each_piece(len, [1, 0, 1], "abc")
    array([2, 1])
    """
    if (mask := _mask(x, y)) is not None:
        from ..fast import mapping

        starts = np.flatnonzero(mask)
        lengths = np.diff(starts, append=len(mask))
        result = mapping.each_run(function, lengths, y, lambda items: items[starts[0] :], enlisted)
        if result is not None:
            return result
    results = each(function)(partitioned_enclose(x, y))
    return enlist(results) if enlisted else results


@within_limits
def each_run(function: Function, x: Value, y: Value, *, enlisted: bool = False) -> Value:
    """``f¨X⊆Y``: the result for each run of Y that X keeps. `enlisted` adds ``∊``.

    >>> each_run(len, [1, 1, 0, 1], "ab c")
    array([2, 1])
    """
    if (mask := _mask(x, y)) is not None:
        from ..fast import mapping

        edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
        lengths = edges[1::2] - edges[::2]
        result = mapping.each_run(
            function, lengths, y, lambda items: items.compress(mask), enlisted
        )
        if result is not None:
            return result
    results = each(function)(partition(x, y))
    return enlist(results) if enlisted else results


def count_runs(x: Value, y: Value) -> int:
    """``≢X⊆Y``: how many runs of Y the mask X keeps.

    >>> count_runs([1, 1, 0, 1], "ab c")
    2
    """
    if (mask := _mask(x, y)) is None:
        return tally(partition(x, y))
    return int(mask[0]) + int(np.count_nonzero(mask[1:] > mask[:-1]))
