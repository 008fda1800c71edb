"""Sorting, picking, searching and counting."""

from __future__ import annotations

import numpy as np

from ..arguments import without_nan
from ..arrays.indexing import index, iota, pick, select, where
from ..arrays.nesting import enclose, first, split
from ..arrays.ordering import grade_down, grade_up
from ..arrays.search import find, index_of, member
from ..arrays.selection import replicate, take
from ..arrays.structure import left, lengths, ravel, reverse, right, shape
from ..calling import using
from ..operators import reduction
from ..operators.mapping import each
from ..scalar.comparison import equal
from ..scalar.deferred import LARGE, deferred
from ..scalar.logic import logical_and
from ..values import (
    DEFAULT_TOLERANCE,
    FEW,
    CharVector,
    Value,
    code_points,
    from_items,
    is_vector,
    to_array,
)


def _order(y: Value, descending: bool) -> Value:
    return grade_down(y) if descending else grade_up(y)


def sort(y: Value, *, descending: bool = False) -> Value:
    """``Y[⍋Y]``: a vector in order.

    >>> sort([3, 1, 2], descending=True)
    array([3, 2, 1])
    """
    if type(y) is str and 1 < len(y) <= FEW:
        return "".join(sorted(y, reverse=descending))
    array = to_array(y)
    if array.ndim == 1 and array.dtype.kind == "O" and set(map(type, array.flat)) == {str}:
        return from_items(sorted(array.flat, reverse=descending))
    if array.ndim == 1 and array.dtype.kind == "U" and len(array) >= LARGE:
        counts, way = np.bincount(code_points(array)), -1 if descending else 1
        return "".join([chr(code) * counts[code] for code in np.flatnonzero(counts)[::way]])
    if array.ndim != 1 or array.dtype.kind not in "if":
        return index(y, _order(y, descending))
    ordered = array.copy()
    if len(ordered) < LARGE:
        ordered.sort()
    else:
        from ..fast.sorting import sort_in_place

        sort_in_place(ordered)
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
    return select(enclose(_order(y, descending)), y)


def top_indices(x: Value, y: Value, *, descending: bool = False, origin: int = 1) -> Value:
    """``X↑⍋Y``: the indices of the X smallest items, or with `descending` the largest, in order.

    >>> top_indices(2, [30, 10, 20], descending=True)
    array([1, 3])
    """
    array, grade = to_array(y), grade_down if descending else grade_up
    is_large = array.ndim == 1 and len(array) >= LARGE and array.dtype.kind in "if"
    if not (is_large and type(x) is int and 0 < x <= len(array) // 2):
        return take(x, grade(array, origin=origin))
    at = -x if descending else x - 1
    edge = np.partition(without_nan(array), at)[at]
    candidates = np.flatnonzero(array >= edge if descending else array <= edge)
    return candidates[grade(array[candidates], origin=0)[:x]] + origin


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


def last(y: Value) -> Value:
    """``⊃⌽Y``: the last item of a vector, or of the first row.

    >>> last(["ab", "cd"])
    'cd'
    """
    if type(y) in (str, CharVector) and y:
        return y[-1]
    if is_vector(y) and len(y) and y.dtype.kind != "b":
        return y.item(-1)
    return first(reverse(y))


def very_last(y: Value) -> Value:
    """``⊃⌽,Y``: the last item of all.

    >>> very_last(np.array([[1, 2], [3, 4]]))
    4
    """
    return last(ravel(y))


def first_along(y: Value, *, axis: Value = None) -> Value:
    """``⊣/Y``: the first column, or with an `axis` of 0 the first row.

    >>> first_along(np.array([[1, 2], [3, 4]]))
    array([1, 3])
    """
    return reduction.reduce(left, axis=axis)(y)


def last_along(y: Value, *, axis: Value = None) -> Value:
    """``⊢/Y``: the last column, or with an `axis` of 0 the last row.

    >>> last_along([1, 2, 3])
    3
    """
    return reduction.reduce(right, axis=axis)(y)


def pick_each(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``X⊃¨⊂Y``: the item of Y at each index or path in X.

    >>> pick_each([3, 1], "abc")
    'ca'
    """
    return each(using(pick, origin=origin))(x, enclose(y))


def indices_where(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``X/⍳Y``: those of the first Y indices that the mask X keeps.

    >>> indices_where([1, 0, 1], 3)
    array([1, 3])
    """
    mask = to_array(x)
    if mask.dtype.kind == "b" and mask.ndim == 1 and lengths(y) == mask.shape:
        return where(mask, origin=origin)
    return replicate(x, iota(y, origin=origin))


def positions_where(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``X/⍳⍴Y``: the positions in Y that the mask X keeps.

    >>> positions_where([0, 1, 1], "abc")
    array([2, 3])
    """
    return indices_where(x, shape(y), origin=origin)


def _are_tables(x: Value, y: Value) -> bool:
    """Whether they are simple matrices of one width, whose rows need not be enclosed."""
    tables = to_array(y), to_array(x)
    is_simple = all(each.ndim == 2 and each.size and each.dtype.kind != "O" for each in tables)
    return is_simple and tables[0].shape[1] == tables[1].shape[1]


def index_of_rows(
    x: Value, y: Value, *, origin: int = 1, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``(↓X)⍳↓Y``: where each row of Y is among the rows of X.

    >>> index_of_rows(np.array([[1, 2], [3, 4]]), [3, 4])
    2
    """
    given = (x, y) if _are_tables(x, y) else (split(x), split(y))
    return index_of(*given, origin=origin, tolerance=tolerance)


def rows_among(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``(↓X)∊↓Y``: which rows of X are rows of Y.

    >>> rows_among(np.array([[1, 2], [3, 4]]), np.array([[3, 4]]))
    array([False,  True])
    """
    if _are_tables(x, y):
        return index_of(y, x, origin=0, tolerance=tolerance) < len(to_array(y))
    return member(split(x), split(y), tolerance=tolerance)


def count(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``+/X=Y``: how many items are equal, in each row.

    >>> count("a", "banana")
    3
    """
    return reduction.sum(equal(deferred(x), deferred(y), tolerance=tolerance))


def count_among(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``+/X∊Y``: how many items of X are in Y, in each row.

    >>> count_among("banana", "bn")
    3
    """
    return reduction.sum(member(x, y, tolerance=tolerance))


def count_found(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``+/X⍷Y``: how many times X occurs in each row of Y. Occurrences may overlap.

    >>> count_found("ana", "banana")
    2
    """
    if type(x) is not str or type(y) is not str or len(x) < 2 or len(y) < LARGE:
        return reduction.sum(find(x, y, tolerance=tolerance))
    step = max(4 * LARGE, len(x))
    pieces = (y[at : at + step + len(x) - 1] for at in range(0, len(y), step))
    return sum(int(np.count_nonzero(find(x, piece))) for piece in pieces)


def count_leading(y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``+/∧\\Y``: how many 1s each row starts with.

    >>> count_leading([1, 1, 0, 1])
    2
    """
    function = (
        logical_and if tolerance == DEFAULT_TOLERANCE else using(logical_and, tolerance=tolerance)
    )
    return reduction.sum(reduction.scan(function)(y))
