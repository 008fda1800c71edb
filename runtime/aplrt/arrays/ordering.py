"""Grading and interval index, by Dyalog's total ordering of arrays."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..arguments import without_nan
from ..errors import DomainError, RankError, within_limits
from ..references import NULL, Atom
from ..scalar.deferred import LARGE
from ..values import (
    Array,
    CharVector,
    Value,
    code_points,
    common_dtype,
    is_simple_scalar,
    items_of,
    normal,
    prototype,
    to_array,
)
from .alike import table_of
from .matching import PLAIN_ITEMS, first_matches
from .search import as_cells

_MANY = 4096


def _sign(x: Any, y: Any) -> int:
    return (x > y) - (x < y)


def _scalar_key(item: Value) -> tuple[Any, ...]:
    if item is NULL:
        return (0,)
    if isinstance(item, Atom):
        raise DomainError("namespaces have no order")
    return (2, item) if isinstance(item, str) else (1, item.real, item.imag)


def _first_difference(pairs: Iterable[tuple[Value, Value]]) -> int:
    for x, y in pairs:
        if order := _compare(x, y):
            return order
    return 0


def _compare_cells(x: Array, y: Array) -> int:
    """Compare non-empty arrays of one rank, as if padded with something less than any item."""
    if x.ndim <= 1:
        order = _first_difference(zip(items_of(x), items_of(y), strict=False))
    else:
        orders = (_compare_cells(a, b) for a, b in zip(x, y, strict=False))
        order = next(filter(None, orders), 0)
    return order or _sign(x.shape[:1], y.shape[:1])


def _compare(x: Value, y: Value) -> int:
    if is_simple_scalar(x) and is_simple_scalar(y):
        return _sign(_scalar_key(x), _scalar_key(y))
    left, right = to_array(x), to_array(y)
    if (left.size == 0) != (right.size == 0):
        return _sign(left.size, right.size)
    rank = max(left.ndim, right.ndim)
    a, b = (array.reshape((1,) * (rank - array.ndim) + array.shape) for array in (left, right))
    if a.size:
        order = _compare_cells(a, b)
    else:
        order = _compare(prototype(a), prototype(b)) or _sign(a.shape[::-1], b.shape[::-1])
    return order or _sign(left.ndim, right.ndim)


def _plain_ranks(items: list[Value]) -> Array:
    """Empty text is first, then numbers. A character comes just before the vector of it."""
    distinct = set(items)
    strings = sorted(each for each in distinct if isinstance(each, str) and each)
    numbers = sorted(distinct.difference(strings, [""]))
    without_nan(to_array(numbers))
    places = dict(zip(["", *numbers, *strings], itertools.count(0, 2)))
    ranks = np.fromiter(map(places.__getitem__, items), np.int64, len(items))
    if 1 in map(len, strings):
        ranks += np.fromiter((type(item) is CharVector for item in items), np.bool_, len(items))
    return ranks


def _sortable(array: Array) -> Array:
    """Real numbers or codes, one for each item, that sort as the items do."""
    kind = without_nan(array).dtype.kind
    if kind in "bif":
        return array
    if kind == "U":
        return code_points(array)
    if kind == "c":
        return np.unique(array, return_inverse=True)[1].reshape(array.shape)
    items = items_of(array)
    if set(map(type, items)) <= PLAIN_ITEMS:
        return _plain_ranks(items).reshape(array.shape)
    if array.ndim == 2 and array.shape[1] > 1:  # only items in one column are ever compared
        return np.stack([_sortable(each) for each in array.T], 1)
    if (table := table_of(array.reshape(-1))) is not None:
        return _ranks(_sortable(table)).reshape(array.shape)
    if len(items) >= _MANY // 64:
        from ..fast.vectors import sortable_rows

        if (rows := sortable_rows(items)) is not None:
            return _ranks(rows).reshape(array.shape)
    keys = list(map(functools.cmp_to_key(_compare), items))
    order = sorted(range(len(keys)), key=keys.__getitem__)
    rises = [
        bool(keys[before] < keys[after]) for before, after in zip(order, order[1:], strict=False)
    ]
    codes = np.zeros(len(keys), np.int64)
    codes[order[1:]] = np.cumsum(rises, dtype=np.int64)
    return codes.reshape(array.shape)


def _rows(array: Array) -> Array:
    if array.ndim == 0:
        raise RankError("a scalar cannot be graded")
    return array.reshape(len(array), math.prod(array.shape[1:]))


def _graded_quickly(keys: Array, descending: bool) -> Array | None:
    if len(keys) < _MANY or not keys.size:
        return None
    from ..fast import lookup, sorting

    if keys.shape[1] == 1:
        return sorting.grade(keys[:, 0], descending)
    packed = lookup.packed_rows(keys) if keys.dtype.kind != "f" else None
    if packed is not None:
        return sorting.grade(packed[0], descending)
    order = sorting.grade(keys[:, -1], descending)
    for column in keys.T[-2::-1]:
        order = order[sorting.grade(column[order], descending)]
    return order


def _counted_from(origin: int, order: Array) -> Array:
    return np.add(order, origin, out=order)


def _ascending(keys: Array) -> Array:
    if keys.shape[1] == 0:
        return np.arange(len(keys))
    if (order := _graded_quickly(keys, descending=False)) is not None:
        return order
    return np.lexsort(keys.T[::-1])


def _ranks(keys: Array) -> Array:
    """A number for each row, which sorts as the row does."""
    if keys.shape[1] == 1:
        return keys[:, 0]
    order = _ascending(keys)
    ordered, ranks = keys[order], np.zeros(len(keys), np.int64)
    ranks[order[1:]] = np.cumsum((ordered[1:] != ordered[:-1]).any(1))
    return ranks


def _descending(keys: Array) -> Array:
    """Equal cells keep their order, so this is not the ascending grade reversed."""
    if (order := _graded_quickly(keys, descending=True)) is not None:
        return order
    return len(keys) - 1 - _ascending(keys[::-1])[::-1]


@within_limits
def grade_up(y: Value, *, origin: int = 1) -> Value:
    """``⍋Y``: the indices that sort the major cells into ascending order.

    >>> grade_up([30, 10, 20])
    array([2, 3, 1])
    """
    return _counted_from(origin, _ascending(_sortable(_rows(to_array(y)))))


@within_limits
def grade_down(y: Value, *, origin: int = 1) -> Value:
    """``⍒Y``: the indices that sort the major cells into descending order.

    >>> grade_down([30, 10, 20])
    array([1, 3, 2])
    """
    return _counted_from(origin, _descending(_sortable(_rows(to_array(y)))))


def _collation_keys(x: Value, y: Value) -> Array:
    rows, alphabet = _rows(to_array(y)), to_array(x)
    if alphabet.ndim == 0:
        raise RankError("an alphabet cannot be a scalar")
    if alphabet.dtype.kind != "U" or rows.dtype.kind != "U":
        raise DomainError("an alphabet and the text it sorts must be characters")
    letters = alphabet.reshape(-1)
    own = first_matches(letters, letters, 0)
    found = first_matches(letters, rows.reshape(-1), 0).reshape(rows.shape)
    keys = []
    for places, length in zip(np.indices(alphabet.shape), alphabet.shape, strict=True):
        lowest = np.full(letters.size + 1, length, np.int16 if length < 2**15 else np.int64)
        np.minimum.at(lowest, own, places.reshape(-1))
        keys.append(lowest[found])
    return np.concatenate(keys[::-1], 1)


@within_limits
def collate_up(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``X⍋Y``: grade characters up, in the order of the alphabet X.

    >>> collate_up("cba", "abc")
    array([3, 2, 1])
    """
    return _counted_from(origin, _ascending(_collation_keys(x, y)))


@within_limits
def collate_down(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``X⍒Y``: grade characters down, in the order of the alphabet X.

    >>> collate_down("cba", "abc")
    array([1, 2, 3])
    """
    return _counted_from(origin, _descending(_collation_keys(x, y)))


def _intervals(bounds: Array, values: Array, origin: int) -> Array:
    if (bounds[1:] < bounds[:-1]).any():
        raise DomainError("the left argument must be in ascending order")
    if len(values) < LARGE:
        return np.searchsorted(bounds, values, "right") + (origin - 1)
    from ..fast.moving import intervals

    return intervals(bounds, values, origin - 1)


@within_limits
def interval_index(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``X⍸Y``: for each cell of Y, the index of the last cell of sorted X that is not above it.

    >>> interval_index([10, 20], [5, 10, 25])
    array([0, 1, 2])
    """
    edges = to_array(x)
    cells, frame = as_cells(edges, to_array(y))
    if edges.ndim == 1 and edges.dtype.kind in "if" and cells.dtype.kind in "if":
        bounds, values = common_dtype([without_nan(edges), without_nan(cells)])
        return normal(_intervals(bounds, values, origin).reshape(frame))
    keys = _sortable(np.concatenate(common_dtype([_rows(edges), _rows(cells)])))
    ranks = _ranks(keys)
    return normal(_intervals(ranks[: len(edges)], ranks[len(edges) :], origin).reshape(frame))
