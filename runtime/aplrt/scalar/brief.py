"""A formula's arithmetic on single numbers and modest arrays, with one check for all its steps."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..values import FEW, Value, normalize
from .short import QUIET, is_finite, size_bound

_FLOAT, _INTEGER = np.dtype(float), np.dtype(np.int64)
_ndarray = np.ndarray


def divisor(value: Value) -> Value:
    """Every other step passes an infinity on to the result."""
    if not (is_finite(value) if type(value) is _ndarray else value - value == 0):
        raise OverflowError
    return value


def briefly(native: Callable[..., Value], general: Callable[..., Value], *given: Value) -> Value:
    """`native` has Python's operators, and `general` APL's functions."""
    shape, reach = None, 1  # no sum or product of the integers can exceed the latter
    for each in given:
        if (kind := type(each)) is float:
            continue
        if kind is int:
            reach *= abs(each) + 1
            continue
        if kind is not _ndarray:
            if list in map(type, given):
                return briefly(native, general, *map(_as_array, given))
            return general(*given)
        if each.shape != shape and (shape or not each.ndim or not 0 < each.size < 2048 * FEW):
            return general(*given)
        if (dtype := each.dtype) is not _FLOAT:
            if dtype is not _INTEGER:
                return general(*given)
            reach *= size_bound(each) + 1
        shape = each.shape
    if reach < 2**53:
        try:
            return divisor(QUIET.copy().run(native, *given) if shape else native(*given))
        except ArithmeticError:
            pass
    return general(*given)


def _as_array(value: Value) -> Value:
    return normalize(value) if type(value) is list else value
