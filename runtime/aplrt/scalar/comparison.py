"""Comparisons, which treat numbers within `tolerance` (``⎕CT``) of each other as equal."""

from __future__ import annotations

import numpy as np

from ..arguments import reals
from ..values import (
    DEFAULT_TOLERANCE,
    NUMBER_TYPES,
    Array,
    Value,
    code_points,
    to_objects,
)
from .arithmetic import LIMIT, REAL
from .pervasion import dyadic, inexact, is_exact, largest
from .tolerance import equal_range


def compares_exactly(tolerance: float, *arrays: Array) -> bool:
    """Whether tolerance can make no difference: it is 0, or these are modest integers."""
    if tolerance == 0:
        return True
    return is_exact(*arrays) and max(map(largest, arrays)) * tolerance < 1


def _range_of(x: Array, y: Array, tolerance: float) -> tuple[float, float] | None:
    """That of Y, if it is one number and X is floats."""
    is_one = y.shape == (1,) and x.dtype.kind == "f" and y.dtype.kind in "if"
    return equal_range(float(y[0]), tolerance) if is_one and abs(y[0]) < 1e300 else None


def close(x: Array, y: Array, tolerance: float) -> Array:
    """Tolerant equality of numbers."""
    for many, one in (x, y), (y, x):
        if ends := _range_of(many, one, tolerance):
            return (many >= ends[0]) & (many <= ends[1])
    if compares_exactly(tolerance, x, y):
        return x == y
    x, y = inexact(x), inexact(y)
    with np.errstate(all="ignore"):
        # Scaling first keeps a complex magnitude from overflowing.
        margin = np.maximum(np.abs(tolerance * x), np.abs(tolerance * y))
        return (x == y) | ((np.abs(x - y) <= margin) & (margin < np.inf))


def same_scalars(x: Array, y: Array, tolerance: float) -> Array:
    """Tolerant equality of two simple arrays of any type."""
    kinds = x.dtype.kind + y.dtype.kind
    if "O" in kinds:
        (x_numbers, x_rest), (y_numbers, y_rest) = _split_mixed(x), _split_mixed(y)
        return close(x_numbers, y_numbers, tolerance) & (x_rest == y_rest)
    if kinds == "UU":
        return code_points(x) == code_points(y)
    if "U" in kinds:
        return np.zeros(np.broadcast_shapes(x.shape, y.shape), np.bool_)
    return close(x, y, tolerance)


_is_number = np.frompyfunc(lambda item: type(item) in NUMBER_TYPES, 1, 1)


def _split_mixed(array: Array) -> tuple[Array, Array]:
    """The numbers (0 elsewhere), and the other items (0 for each number)."""
    objects = to_objects(array)
    numeric = np.asarray(_is_number(objects), np.bool_)
    return np.array(np.where(numeric, objects, 0).tolist()), np.where(numeric, 0, objects)


def order_of(x: Value, y: Value, tolerance: float) -> int | None:
    """¯1, 0 or 1 for two plain reals; `None` for anything else."""
    if type(x) in REAL and type(y) in REAL and -LIMIT < x < LIMIT and -LIMIT < y < LIMIT:
        if x > y:
            return 1 if x - y > tolerance * (x if x > -y else -y) else 0
        return -1 if y - x > tolerance * (y if y > -x else -x) else 0
    return None


def _in_text(function: np.ufunc, x: str, y: str) -> Array | None:
    character, text = (x, y) if len(x) == 1 else (y, x)
    if len(character) != 1 or not text.isascii():
        return None
    return function(np.frombuffer(text.encode(), np.uint8), ord(character))


def equal(x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X=Y``: which numbers or characters are equal.

    >>> equal("cat", "a")
    array([False,  True, False])
    """
    if axis is None:
        if (order := order_of(x, y, tolerance)) is not None:
            return 1 if order == 0 else 0
        if type(x) is str and type(y) is str:
            if len(x) == len(y) == 1:
                return 1 if x == y else 0
            if (mask := _in_text(np.equal, x, y)) is not None:
                return mask
    return dyadic(same_scalars, x, y, axis, tolerance, any_type=True)


def _not_equal(x: Array, y: Array, tolerance: float) -> Array:
    return ~same_scalars(x, y, tolerance)


def not_equal(
    x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``X≠Y``: which numbers or characters differ.

    >>> not_equal(0.1 + 0.2, 0.3)
    0
    """
    if axis is None:
        if (order := order_of(x, y, tolerance)) is not None:
            return 1 if order else 0
        if type(x) is str and type(y) is str:
            if len(x) == len(y) == 1:
                return 0 if x == y else 1
            if (mask := _in_text(np.not_equal, x, y)) is not None:
                return mask
    return dyadic(_not_equal, x, y, axis, tolerance, any_type=True)


def _less(x: Array, y: Array, tolerance: float) -> Array:
    x, y = reals(x), reals(y)
    if ends := _range_of(x, y, tolerance):
        return x < ends[0]
    if ends := _range_of(y, x, tolerance):
        return y > ends[1]
    return x < y if compares_exactly(tolerance, x, y) else (x < y) & ~close(x, y, tolerance)


def _less_equal(x: Array, y: Array, tolerance: float) -> Array:
    return ~_less(y, x, tolerance)


def less(x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X<Y``: less than.

    >>> less([1, 2, 3], 2)
    array([ True, False, False])
    """
    if axis is None and (order := order_of(x, y, tolerance)) is not None:
        return 1 if order < 0 else 0
    return dyadic(_less, x, y, axis, tolerance)


def less_equal(
    x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``X≤Y``: less than or equal.

    >>> less_equal([1, 2, 3], 2)
    array([ True,  True, False])
    """
    if axis is None and (order := order_of(x, y, tolerance)) is not None:
        return 1 if order <= 0 else 0
    return dyadic(_less_equal, x, y, axis, tolerance)


def _greater(x: Array, y: Array, tolerance: float) -> Array:
    return _less(y, x, tolerance)


def greater(
    x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``X>Y``: greater than.

    >>> greater([1, 2, 3], 2)
    array([False, False,  True])
    """
    if axis is None and (order := order_of(x, y, tolerance)) is not None:
        return 1 if order > 0 else 0
    return dyadic(_greater, x, y, axis, tolerance)


def _greater_equal(x: Array, y: Array, tolerance: float) -> Array:
    return _less_equal(y, x, tolerance)


def greater_equal(
    x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``X≥Y``: greater than or equal.

    >>> greater_equal([1, 2, 3], 2)
    array([False,  True,  True])
    """
    if axis is None and (order := order_of(x, y, tolerance)) is not None:
        return 1 if order >= 0 else 0
    return dyadic(_greater_equal, x, y, axis, tolerance)
