"""Picking, searching and counting."""

from __future__ import annotations

import itertools
import operator

import numpy as np

from ..arrays.indexing import coordinates, index, iota, pick, where
from ..arrays.nesting import enclose, enlist, first, mix, split
from ..arrays.positions import Positions
from ..arrays.search import find, index_of, member, unique
from ..arrays.selection import replicate
from ..arrays.structure import catenate, left, lengths, ravel, reverse, right, shape, tally
from ..arrays.text import are_texts, distinct_strings
from ..calling import using
from ..errors import within_limits
from ..operators import reduction
from ..operators.mapping import each
from ..scalar.comparison import equal
from ..scalar.deferred import LARGE, deferred
from ..scalar.logic import logical_and, logical_or
from ..values import (
    DEFAULT_TOLERANCE,
    CharVector,
    Value,
    check_shape,
    is_vector,
    to_array,
)

_MANY = 16


def pairs(x: Value, y: Value) -> Value:
    """``X,¨Y``, as a subscript or as keys: each row in X paired with a column in Y.

    >>> index(np.array([[1, 2], [3, 4]]), pairs([1, 2], [2, 1]))
    array([2, 3])
    """
    columns, rows = to_array(y), to_array(x)
    is_many = rows.shape == columns.shape and rows.size >= _MANY
    if is_many and rows.dtype.kind == columns.dtype.kind == "i":
        return Positions(rows, columns)
    return each(catenate)(x, y)


def row_vectors(y: Value) -> Value:
    """``↓Y``, as a subscript or as keys: each row is one position, or one key.

    >>> index(np.array([[1, 2], [3, 4]]), row_vectors(np.array([[1, 2], [2, 1]])))
    array([2, 3])
    """
    array = to_array(y)
    is_many = array.ndim == 2 and len(array) >= _MANY and 1 < array.shape[1] < _MANY
    return Positions(*array.T) if is_many and array.dtype.kind == "i" else split(array)


@within_limits
def where_rows(y: Value, *, origin: int = 1) -> Value:
    """``↑⍸Y``: the index of each 1, as a row.

    >>> where_rows(np.eye(2)).tolist()
    [[1, 1], [2, 2]]
    """
    counts = to_array(y)
    return coordinates(counts) + origin if counts.ndim > 1 else mix(where(counts, origin=origin))


@within_limits
def ranges(y: Value, *, origin: int = 1) -> Value:
    """``∊⍳¨Y``: the indices up to each item, end to end.

    >>> ranges([2, 3])
    array([1, 2, 1, 2, 3])
    """
    counts = to_array(y)
    if counts.ndim != 1 or not counts.size or counts.dtype.kind != "i" or counts.min() < 0:
        return enlist(each(using(iota, origin=origin))(y))
    check_shape([int(counts.sum(dtype=np.float64))])
    ends = counts.cumsum()
    return np.arange(origin, origin + ends[-1]) - (ends - counts).repeat(counts)


def each_contains(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``∨/¨(⊂X)⍷¨Y``: which items of Y have X in them.

    >>> each_contains("an", ["banana", "fig"])
    array([ True, False])
    """
    items = to_array(y)
    if type(x) is str and x and items.ndim and items.size and items.dtype.kind == "O":
        if are_texts(strings := items.ravel().tolist()):
            found = bytearray(map(operator.contains, strings, itertools.repeat(x)))
            return np.frombuffer(found, bool).reshape(items.shape)
    places = each(using(find, tolerance=tolerance))(enclose(x), items)
    return each(reduction.reduce(using(logical_or, tolerance=tolerance)))(places)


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


def substitute(
    new: Value, old: Value, y: Value, *, origin: int = 1, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``(N,Y)[(O,Y)⍳Y]``: Y, with each item that is among the old ones replaced by the new one.

    >>> substitute("AB", "ab", "cab")
    'cAB'
    """
    if type(new) is type(old) is type(y) is str and len(new) == len(old) and len(y) > 1:
        return y.translate(str.maketrans(old[::-1], new[::-1]))
    places = index_of(catenate(old, y), y, origin=origin, tolerance=tolerance)
    return index(catenate(new, y), places, origin=origin)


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


def count_distinct(y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> int:
    """``≢∪Y``: how many different major cells there are.

    >>> count_distinct("banana")
    3
    """
    if strings := distinct_strings(y, in_order=False):
        return len(strings)
    if is_vector(y) and len(y) >= LARGE and y.dtype.kind in "if":
        from ..fast.sorting import count_distinct as by_sorting

        if (count := by_sorting(y, tolerance)) is not None:
            return count
    return tally(unique(y, tolerance=tolerance))
