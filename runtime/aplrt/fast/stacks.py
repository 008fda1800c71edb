"""Reductions of a few large arrays, which are the items of a nested one."""

from __future__ import annotations

import functools

import numpy as np

from ..calling import Function
from ..scalar.arithmetic import add
from ..scalar.deferred import LARGE, deferred, forced
from ..scalar.pervasion import largest
from ..values import Array, Value


def _are_all(dtype: type, items: list[Value]) -> bool:
    forms = {(getattr(each, "dtype", None), getattr(each, "shape", None)) for each in items}
    return len(items) > 1 and forms == {(np.dtype(dtype), items[0].shape)}


def _total(items: list[Array]) -> Array:
    total = items[0] + items[1]
    for each in items[2:]:
        total += each
    return total


def count_in_bytes(items: list[Value]) -> Array | None:
    """The sum of a few large masks."""
    is_large = type(items[0]) is np.ndarray and items[0].size >= LARGE
    if is_large and len(items) < 128 and _are_all(bool, items):
        return _total([each.view(np.int8) for each in items])
    return None


def _total_of_views(items: list[Value]) -> Array | None:
    """Integers that are views of one array need only one check for overflow."""
    if len(items) < 3 or not _are_all(np.int64, items):
        return None
    bases = {id(each.base): each.base for each in items}.values()
    for base in bases:
        if getattr(base, "dtype", None) != np.int64 or base.size > 2 * items[0].size:
            return None
    return _total(items) if max(map(largest, bases)) * len(items) < 2**62 else None


def folded_at_once(function: Function, items: list[Value]) -> Value:
    """`None` leaves it to be done an item at a time."""
    if function is add and (total := _total_of_views(items)) is not None:
        return total
    if function is add and (counts := count_in_bytes(items)) is not None:
        return counts.astype(np.int64)
    is_logic = len(items) == 2 and items[0].dtype.kind == "b"
    if items[0].size < LARGE or is_logic or not getattr(function, "defers", False):
        return None
    return forced(functools.reduce(lambda y, x: function(x, y), map(deferred, items[::-1])))
