"""Rearrangements of a large array that a formula reads where the array lies, without a copy."""

from __future__ import annotations

import math

import numpy as np

from ..arrays.structure import lengths
from ..scalar.deferred import LARGE
from ..values import Array, Value

_MARGIN = 2


def _is_numeric(value: Value) -> bool:
    return type(value) is np.ndarray and value.dtype.char in "?ld" and value.size > 0


def repeated(x: Value, y: Value) -> Array | None:
    """``X⍴Y``, if that repeats Y whole."""
    if not _is_numeric(y) or math.prod(shape := lengths(x)) < LARGE:
        return None
    return np.broadcast_to(y, shape) if shape[len(shape) - y.ndim :] == y.shape else None


def _wrapped(array: Array) -> Array:
    """As `np.pad`, which takes longer to start than to copy."""
    result = np.empty([length + 2 * _MARGIN for length in array.shape], array.dtype)
    result[(slice(_MARGIN, -_MARGIN),) * array.ndim] = array
    for axis in range(array.ndim):
        lines = result.swapaxes(0, axis)
        lines[:_MARGIN], lines[-_MARGIN:] = (
            lines[-2 * _MARGIN : -_MARGIN],
            lines[_MARGIN : 2 * _MARGIN],
        )
    return result


def rotated(wrapped: dict[int, tuple[Array, Array]], axis: int, x: Value, y: Value) -> Array | None:
    """A small rotation. `wrapped` keeps a copy of each array that runs on round its edges."""
    if not (_is_numeric(y) and y.ndim and type(x) is int and abs(x) <= _MARGIN):
        return None
    if min(y.shape) < 4 * _MARGIN:
        return None
    if id(y) not in wrapped:
        wrapped[id(y)] = y, _wrapped(y)
    place = [slice(_MARGIN, _MARGIN + length) for length in y.shape]
    place[axis] = slice(_MARGIN + x, _MARGIN + x + y.shape[axis])
    return wrapped[id(y)][1][tuple(place)]
