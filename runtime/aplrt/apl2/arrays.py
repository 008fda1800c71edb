"""Structural functions whose domains or results are not Dyalog's."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..arguments import axis_number
from ..arrays import indexing, nesting, ordering, search, selection, structure
from ..calling import Function
from ..errors import LengthError, RankError
from ..glyphs import GLYPH_OF
from ..values import Array, Value, from_items, items_of, normal, prototype, to_array, vector
from .ordering import compared
from .settings import TOLERANCE


def depth(y: Value) -> int:
    """``≡Y``: the levels of nesting, never negative.

    >>> depth([1, [2, 3]])
    2
    """
    return abs(nesting.depth(y))


def _check_counts(x: Value, y: Value, axis: Value) -> None:
    rank = to_array(y).ndim
    if axis is None and rank and to_array(x).ndim <= 1 and to_array(x).size != rank:
        raise LengthError(f"{to_array(x).size} counts for an array of rank {rank}")


def _filled_by_line(select: Callable[[Array], Value], y: Value, axis: Value) -> Value:
    """Each line along the axis is padded with the prototype of its own first item."""
    result, array = select(to_array(y)), to_array(y)
    if (
        array.dtype.kind != "O"
        or array.ndim < 2
        or not array.size
        or to_array(0 if axis is None else axis).size != 1
    ):
        return result
    along = axis_number(axis, array.ndim)
    is_fill = to_array(select(np.ones(array.shape, bool))) == 0
    firsts = np.take(array, [0], along)
    fills = np.fromiter((prototype(to_array(vector(each))) for each in firsts.flat), object)
    items = np.where(is_fill, fills.reshape(firsts.shape), to_array(result).astype(object))
    return normal(from_items(list(items.flat), items.shape)) if is_fill.any() else result


def take(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X↑Y``, with a count for every axis.

    >>> take(2, "abc")
    'ab'
    """
    _check_counts(x, y, axis)
    if axis is None:
        return selection.take(x, y)
    return _filled_by_line(lambda array: selection.take(x, array, axis=axis), y, axis)


def drop(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X↓Y``, with a count for every axis.

    >>> drop(1, "abc")
    'bc'
    """
    _check_counts(x, y, axis)
    return selection.drop(x, y, axis=axis)


def select(x: Value, y: Value, *, axis: Value = None, origin: int = 1) -> Value:
    """``X⌷Y``, with an index for every axis.

    >>> select(2, "abc")
    'b'
    """
    if axis is None and to_array(x).size != to_array(y).ndim:
        raise RankError(f"{to_array(x).size} indices for an array of rank {to_array(y).ndim}")
    return indexing.select(x, y, axis=axis, origin=origin)


def replicate(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X/Y``. A negative count adds fill, and takes no item of Y.

    >>> replicate([1, -1, 1], "ab")
    'a b'
    """
    array, counts = to_array(y), to_array(x)
    if counts.dtype.kind in "if" and counts.size > 1 and array.ndim and counts.min() < 0:
        length = array.shape[axis_number(axis, array.ndim)]
        if length not in (1, kept := int((counts >= 0).sum())):
            raise LengthError(f"{kept} counts for {length} items")
    if counts.dtype.kind not in "if" or counts.min(initial=0) >= 0:
        return selection.replicate(counts, array, axis=axis)
    return _filled_by_line(lambda each: selection.replicate(counts, each, axis=axis), array, axis)


def replicate_first(x: Value, y: Value, *, axis: Value = 0) -> Value:
    """``X⌿Y``: `replicate` along the first axis.

    >>> replicate_first([1, 2], "ab")
    'abb'
    """
    return replicate(x, y, axis=axis)


def expand(x: Value, y: Value, *, axis: Value = None) -> Value:
    r"""``X\Y``. Each row's fill is the prototype of its own first item.

    >>> expand([1, 0, 1], "ab")
    'a b'
    """
    return _filled_by_line(lambda array: selection.expand(x, array, axis=axis), y, axis)


def expand_first(x: Value, y: Value, *, axis: Value = 0) -> Value:
    """``X⍀Y``: `expand` along the first axis.

    >>> expand_first([0, 1], "a")
    ' a'
    """
    return expand(x, y, axis=axis)


def unique(y: Value, *, tolerance: float = TOLERANCE) -> Value:
    """``∪Y``: the distinct items of a vector.

    >>> unique("abab")
    'ab'
    """
    if to_array(y).ndim > 1:
        raise RankError("a vector is needed")
    return search.unique(y, tolerance=tolerance)


def index_of(x: Value, y: Value, *, origin: int = 1, tolerance: float = TOLERANCE) -> Value:
    """``X⍳Y``: where each item of Y is in X. In a matrix, that is a vector of indices, or ``⍬``.

    >>> index_of("b", "ab")
    array([2, 1])
    """
    table = to_array(x)
    found = search.index_of(structure.ravel(table), y, origin=origin, tolerance=tolerance)
    if table.ndim < 2:
        return found
    places = [
        (
            np.array(np.unravel_index(at - origin, table.shape)) + origin
            if at - origin < table.size
            else vector()
        )
        for at in items_of(to_array(found))
    ]
    return normal(from_items(places, to_array(found).shape, vector()))


def interval_index(x: Value, y: Value, *, origin: int = 1, tolerance: float = TOLERANCE) -> Value:
    """``X⍸Y``: how many items of the ascending X each item of Y is not before.

    >>> interval_index([10, 20], [5, 20])
    array([0, 2])
    """
    edges, array = np.atleast_1d(to_array(x)), to_array(y)
    if edges.ndim > 1:
        raise RankError("a vector is needed")
    if edges.dtype.kind + array.dtype.kind in ("UU", *(a + b for a in "bif" for b in "bif")):
        return ordering.interval_index(edges, array, origin=origin)
    counts = [
        sum(compared(edge, item, tolerance) <= 0 for edge in items_of(edges))
        for item in items_of(array)
    ]
    return normal(np.array(counts, np.int64).reshape(array.shape) + origin - 1)


# So that operators know them for primitives.
_COMMON: dict[Function, Function] = {
    replicate: selection.replicate,
    replicate_first: selection.replicate_first,
    expand: selection.expand,
    expand_first: selection.expand_first,
    depth: nesting.depth,
    unique: search.unique,
    index_of: search.index_of,
    take: selection.take,
    drop: selection.drop,
    select: indexing.select,
}
GLYPH_OF.update({own: GLYPH_OF[common] for own, common in _COMMON.items()})
