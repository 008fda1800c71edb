"""Reductions of a few large arrays, which are the items of a nested one."""

from __future__ import annotations

import functools

import numpy as np

from ..calling import Function
from ..scalar.arithmetic import add
from ..scalar.deferred import LARGE, deferred, forced
from ..scalar.short import size_bound
from ..values import Array, Value
from .rotations import place_in_base


def _are_all(dtype: type, items: list[Value]) -> bool:
    forms = {(getattr(each, "dtype", None), getattr(each, "shape", None)) for each in items}
    return len(items) > 1 and forms == {(np.dtype(dtype), items[0].shape)}


def _total(items: list[Array]) -> Array:
    total = items[0] + items[1]
    for each in items[2:]:
        total += each
    return total


def _bound_of_views(items: list[Value]) -> int | None:
    """On the sum of integers that are views of a few arrays, which are quicker to look through."""
    if len(items) < 3 or not _are_all(np.int64, items):
        return None
    bases = {id(each.base): each.base for each in items}.values()
    for base in bases:
        if getattr(base, "dtype", None) != np.int64 or base.size > 2 * items[0].size:
            return None
    return max(map(size_bound, bases)) * len(items)


def count_in_bytes(items: list[Value]) -> Array | None:
    """The sum of a few large masks, or of small integers."""
    if type(items[0]) is not np.ndarray or items[0].size < LARGE or len(items) >= 128:
        return None
    if _are_all(bool, items):
        return _total([each.view(np.int8) for each in items])
    if not 0 < (_bound_of_views(items) or 0) < 128:
        return None
    places, bases = list(map(place_in_base, items)), {id(each.base): each.base for each in items}
    narrow = {key: base.astype(np.int8) for key, base in bases.items()}
    return _total(
        [
            narrow[id(each.base)][tuple(place)] if place else each.astype(np.int8)
            for each, place in zip(items, places, strict=True)
        ]
    )


def folded_at_once(function: Function, items: list[Value]) -> Value:
    """`None` leaves it to be done an item at a time."""
    if function is add and (bound := _bound_of_views(items)) is not None and bound < 2**62:
        return _total(items)
    if function is add and (counts := count_in_bytes(items)) is not None:
        return counts.astype(np.int64)
    is_logic = len(items) == 2 and items[0].dtype.kind == "b"
    if items[0].size < LARGE or is_logic or not getattr(function, "defers", False):
        return None
    return forced(functools.reduce(lambda y, x: function(x, y), map(deferred, items[::-1])))
