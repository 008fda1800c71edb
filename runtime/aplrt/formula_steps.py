"""What a formula calls in place of some primitives, so that a large array need not be made."""

from __future__ import annotations

from typing import Any

import numpy as np

from .arrays.indexing import index
from .arrays.structure import reshape, rotate
from .calling import Function
from .operators import reduction
from .scalar.arithmetic import add, maximum, minimum
from .scalar.deferred import LARGE, Deferred, deferred, forced, leaf
from .scalar.logic import logical_and, logical_or
from .values import Shape, Value, enclosure, is_vector, normalize, to_array

REDUCTIONS = {"sum": add, "max": maximum, "min": minimum, "all": logical_and, "any": logical_or}


def reshaped(x: Value, y: Value) -> Value:
    if type(y) is np.ndarray:
        from .fast.views import repeated

        if (view := repeated(x, y)) is not None:
            return view
    return reshape(x, y)


def axis_of(rotation: Function) -> int:
    return -1 if rotation is rotate else 0


def rotated(wrapped: dict[int, Any], axes: Shape, function: Function, x: Value, y: Value) -> Value:
    if type(y) is np.ndarray and y.size >= LARGE:
        from .fast.views import rotated

        if (view := rotated(wrapped, axes, axis_of(function), x, y)) is not None:
            return view
    return function(x, y)


def pairs(function: Function, width: int, y: Value) -> Value:
    """``2 f/Y`` or ``¯2 f/Y``, along with the scalar functions around it."""
    if type(y) is np.ndarray and type(deferred(y)) is Deferred and y.shape[-1] > 2:
        sides = (leaf(each) for each in (to_array(y)[..., :-1], to_array(y)[..., 1:]))
        return function(*[*sides][:: width // 2])
    return reduction.reduce(function)(width, y)


def looked_up(table: Value, places: Value, origin: int = 1) -> Value:
    """``V[I]``, along with the scalar functions around it if V is a small table of numbers."""
    table = normalize(table) if type(table) is list else table
    if type(places) is Deferred and is_vector(table) and table.dtype.char in "ld":
        if 0 < len(table) < LARGE:
            from .fast.kernels import looked_up

            padded = np.concatenate((table[:origin], table))
            return Deferred(looked_up, (places,), (padded, origin), places.shape)
    found = index(table, forced(places), origin=origin)
    return deferred(found) if type(found) is np.ndarray else found


def in_bytes(value: Value) -> Value:
    if type(value) is Deferred and value.kernel:
        from .fast.blocks import in_one_pass

        if (counts := in_one_pass(value, keeps_bytes=True)) is not None:
            return counts
    return forced(value)


def narrow_sum(y: Value) -> Value:
    """``+/Y`` for a comparison alone, which can take a count of large masks in bytes."""
    if type(y) is np.ndarray and y.dtype.kind == "O" and y.ndim == 1 and len(y):
        from .fast.stacks import count_in_bytes

        if (counts := count_in_bytes(y.tolist())) is not None:
            return enclosure(counts)
    return reduction.sum(y)


def narrow_sum_of_sums(y: Value, **axis: Value) -> Value:
    """``+/+⌿Y``, likewise."""
    if type(y) is np.ndarray and y.dtype.kind == "O" and y.ndim == 2 and y.size:
        from .fast.stacks import count_in_bytes

        if (
            type(along := axis.get("axis", 0)) is int
            and 0 <= along <= 1
            and (counts := count_in_bytes([*y.flat])) is not None
        ):
            return enclosure(counts)
    return reduction.sum(reduction.sum(y, **axis))


def grand_total(total: Function, flattened: Function, y: Value) -> Value:
    """``+/,Y`` and the like, by way of the totals of the rows or columns."""
    if type(y) is Deferred and y.kernel is not None and len(y.shape) > 1:
        axis = None if y.shape[-1] >= min(32, y.shape[0]) else 0
        if (some := reduction.reduced_in_blocks(REDUCTIONS[total.__name__], y, axis)) is not None:
            return total(some.reshape(-1))
    return total(flattened(forced(y)))
