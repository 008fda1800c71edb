"""Rearrangements of a large array that a formula reads where the array lies, without a copy."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays.structure import lengths
from ..scalar.deferred import LARGE
from ..values import Array, Shape, Value
from .rotations import Window

_MARGIN = 2


def _is_numeric(value: Value, dtypes: str = "?ld") -> bool:
    return type(value) is np.ndarray and value.dtype.char in dtypes and value.size > 0


def repeated(x: Value, y: Value) -> Array | None:
    """``X⍴Y``, if that repeats Y whole."""
    if not _is_numeric(y) or math.prod(shape := lengths(x)) < LARGE:
        return None
    return np.broadcast_to(y, shape) if shape[len(shape) - y.ndim :] == y.shape else None


def rows_from(vector: Array, starts: Array, width: int) -> Array:
    """The items that follow each start, which is 0 or more."""
    rows = sliding_window_view(vector, width)
    if starts.ndim == 1 and len(starts) > 1 and (step := int(starts[1] - starts[0])) > 0:
        if starts[-1] < len(rows) and (np.diff(starts) == step).all():
            return rows[starts[0] : starts[-1] + 1 : step]
    return rows[starts]


def rotated(
    wrapped: dict[int, tuple[Array, Window]], axes: Shape, axis: int, x: Value, y: Value
) -> Array | None:
    """A small rotation. `wrapped` keeps a copy of each array that runs on round its edges.

    `axes` are all those that the formula rotates along.
    """
    if not (_is_numeric(y, "?bld") and y.ndim and type(x) is int and abs(x) <= _MARGIN):
        return None
    if min(y.shape[0], y.shape[-1]) < 16 * _MARGIN:
        return None
    if (window := Window.of(y)) and window.can_turn(abs(x), axis):
        return window.turned(x, axis)
    if id(y) not in wrapped:
        wrapped[id(y)] = y, Window.in_copy(y, _MARGIN, axis, axes)
    return wrapped[id(y)][1].turned(x, axis)
