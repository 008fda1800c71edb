"""Sorting, and the parts of an order that can be found without all of it."""

from __future__ import annotations

import numpy as np

from ..arguments import without_nan
from ..arrays.indexing import index, select
from ..arrays.nesting import enclose, first
from ..arrays.ordering import grade_down, grade_up
from ..arrays.ranked import Ranked
from ..arrays.selection import take
from ..scalar.deferred import LARGE
from ..values import (
    FEW,
    Array,
    Value,
    code_points,
    from_items,
    is_vector,
    to_array,
)


def _order(y: Value, descending: bool) -> Value:
    return grade_down(y) if descending else grade_up(y)


def sort(y: Value, *, descending: bool = False, lazily: bool = False) -> Value:
    """``Y[⍋Y]``: a vector in order. `lazily` is for one that is only indexed, as for a median.

    >>> sort([3, 1, 2], descending=True)
    array([3, 2, 1])
    """
    if type(y) is str and 1 < len(y) <= FEW:
        return "".join(sorted(y, reverse=descending))
    array = to_array(y)
    if lazily and _large_reals(array) is not None:
        return Ranked(without_nan(array), descending)
    if array.ndim == 1 and array.dtype.kind == "O" and set(map(type, array.flat)) == {str}:
        return from_items(sorted(array.flat, reverse=descending))
    if array.ndim == 1 and array.dtype.kind == "U" and len(array) >= LARGE:
        counts, way = np.bincount(code_points(array)), -1 if descending else 1
        return "".join([chr(code) * counts[code] for code in np.flatnonzero(counts)[::way]])
    if array.ndim != 1 or array.dtype.kind not in "if":
        return index(y, _order(y, descending))
    if len(array) < LARGE:
        (ordered := array.copy()).sort()
    else:
        from ..fast.sorting import in_order

        ordered = in_order(array)
    without_nan(ordered[-1:])
    return ordered[::-1] if descending else ordered


def sort_rows(y: Value, *, descending: bool = False) -> Value:
    """``Y[⍋Y;]``: a matrix with its rows in order.

    >>> sort_rows(np.array([[2, 1], [1, 9]])).tolist()
    [[1, 9], [2, 1]]
    """
    return index(y, _order(y, descending), ...)


def sort_cells(y: Value, *, descending: bool = False) -> Value:
    """``(⊂⍋Y)⌷Y``: an array of any rank, in order along its first axis.

    >>> sort_cells("cab")
    'abc'
    """
    if is_vector(y) and y.dtype.kind in "if":
        return sort(y, descending=descending)
    return select(enclose(_order(y, descending)), y)


def _is_few_of(count: Value, vector: Array) -> bool:
    return type(count) is int and 0 < count <= len(vector) // 2


def top_indices(x: Value, y: Value, *, descending: bool = False, origin: int = 1) -> Value:
    """``X↑⍋Y``: the indices of the X smallest items, or with `descending` the largest, in order.

    >>> top_indices(2, [30, 10, 20], descending=True)
    array([1, 3])
    """
    array, grade = to_array(y), grade_down if descending else grade_up
    if _large_reals(array) is None or not _is_few_of(x, array):
        return take(x, grade(array, origin=origin))
    # The Xth of a sample is no better than the Xth of all, and lets few others through.
    sample = without_nan(array)[:: 16 if x < len(array) // 512 else 1]
    at = -x if descending else x - 1
    edge = np.partition(sample, at)[at]
    candidates = np.flatnonzero(array >= edge if descending else array <= edge)
    return candidates[grade(array[candidates], origin=0)[:x]] + origin


def _large_reals(y: Value) -> Array | None:
    array = to_array(y)
    return array if array.ndim == 1 and len(array) >= LARGE and array.dtype.kind in "if" else None


def top_items(x: Value, y: Value, *, descending: bool = False) -> Value:
    """``X↑Y[⍋Y]``: the X smallest items, or with `descending` the largest, in order.

    >>> top_items(2, [30, 10, 20], descending=True)
    array([30, 20])
    """
    if (array := _large_reals(y)) is None or not _is_few_of(x, array):
        return take(x, sort(y, descending=descending))
    return array[top_indices(x, array, descending=descending, origin=0)]


def sorted_items(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``Y[⍋Y][X]``: the items that sorting would put at the indices X, such as a median.

    >>> sorted_items(2, [30, 10, 20])
    20
    """
    return index(sort(y, lazily=True), x, origin=origin)


def graded_items(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``Y[(⍋Y)[X]]``: as `sorted_items`, but X indexes the grade.

    >>> graded_items([1, 3], [30, 10, 20])
    array([10, 30])
    """
    if is_vector(y) and y.dtype.kind in "if":
        return sorted_items(x, y, origin=origin)
    return index(y, index(grade_up(y), x, origin=origin))


def _index_of_extreme(y: Value, descending: bool, origin: int) -> Value:
    array = to_array(y)
    if array.ndim == 1 and array.size and array.dtype.kind in "bif":
        numbers = without_nan(array)
        return int(numbers.argmax() if descending else numbers.argmin()) + origin
    return first((grade_down if descending else grade_up)(array, origin=origin))


def index_of_smallest(y: Value, *, origin: int = 1) -> Value:
    """``⊃⍋Y``: where the smallest item first occurs.

    >>> index_of_smallest([30, 10, 20])
    2
    """
    return _index_of_extreme(y, descending=False, origin=origin)


def index_of_largest(y: Value, *, origin: int = 1) -> Value:
    """``⊃⍒Y``: where the largest item first occurs.

    >>> index_of_largest([30, 10, 20])
    1
    """
    return _index_of_extreme(y, descending=True, origin=origin)
