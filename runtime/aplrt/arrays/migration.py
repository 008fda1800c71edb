"""Glyphs whose meaning depends on ``⎕ML``, for modules that change it as they run."""

from __future__ import annotations

from ..errors import APLSyntaxError
from ..values import Value
from .nesting import enlist, first, mix, partition, partitioned_enclose, type_of


def mix_or_first(y: Value, *, axis: Value = None, migration: int = 1) -> Value:
    """``↑Y``: `mix`, or `first` when `migration` is 2 or more.

    >>> mix_or_first(["ab", "cd"], migration=2)
    'ab'
    """
    if migration < 2:
        return mix(y, axis=axis)
    if axis is not None:
        raise APLSyntaxError("first takes no axis")
    return first(y)


def first_or_mix(y: Value, *, axis: Value = None, migration: int = 1) -> Value:
    """``⊃Y``: `first`, or `mix` when `migration` is 2 or more.

    >>> first_or_mix(["ab", "cd"])
    'ab'
    """
    return mix_or_first(y, axis=axis, migration=2 if migration < 2 else 1)


def enlist_or_type(y: Value, *, migration: int = 1) -> Value:
    """``∊Y``: `enlist`, or `type_of` when `migration` is 0.

    >>> enlist_or_type(5, migration=0)
    0
    """
    return enlist(y) if migration else type_of(y)


def enclose_or_partition(x: Value, y: Value, *, axis: Value = None, migration: int = 1) -> Value:
    """``X⊂Y``: `partitioned_enclose`, or `partition` when `migration` is 3.

    >>> enclose_or_partition([1, 1, 0], "abc", migration=3).tolist()
    ['ab']
    """
    return (partition if migration >= 3 else partitioned_enclose)(x, y, axis=axis)
