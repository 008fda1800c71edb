"""Sums, products and quotients, with their monadic partners."""

from __future__ import annotations

import math
import operator

import numpy as np

from ..arguments import has_finite_sum, reals, without_nan
from ..errors import DomainError
from ..values import DEFAULT_TOLERANCE, MAX_INTEGER, Array, Value, from_items, normal, to_array
from .pervasion import (
    CHECK_RESULT,
    Kernel,
    arithmetic,
    dyadic,
    finite,
    inexact,
    is_exact,
    largest,
    monadic,
    whole,
)

# Python's own arithmetic serves two plain reals whose result is below this limit.
REAL = (int, float)
LIMIT = 2.0**62
_SINGLE = (*REAL, complex)


def _without_overflow(operation: np.ufunc, bound: Kernel) -> Kernel:
    def kernel(x: Array, y: Array) -> Array:
        if not is_exact(x, y):
            return finite(operation(x, y))
        if bound(largest(x), largest(y)) > MAX_INTEGER:
            estimate = operation(x, y, dtype=np.float64)
            if np.abs(estimate).max() >= 2.0**63 - 2048:
                return estimate
        return operation(x, y, dtype=np.int64)

    kernel.__name__ = f"_{operation.__name__}"
    CHECK_RESULT.add(kernel)
    return kernel


_add = _without_overflow(np.add, lambda x, y: x + y)
_subtract = _without_overflow(np.subtract, lambda x, y: x + y)
_multiply = _without_overflow(np.multiply, lambda x, y: x * y)


def _of_complex(operation: Kernel, x: Value, y: Value) -> Value:
    """For two single numbers, of which one is complex; else `None`."""
    if type(x) in _SINGLE and type(y) in _SINGLE and abs(x.real) < LIMIT > abs(y.real):
        if abs(x.imag) < LIMIT > abs(y.imag):
            return result if (result := operation(x, y)).imag else result.real
    return None


def add(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X+Y``: the sum. Integers that outgrow 64 bits become floats.

    >>> add([1, 2], 10)
    array([11, 12])
    """
    if type(x) in REAL and type(y) in REAL and axis is None and -LIMIT < x < LIMIT:
        if -LIMIT < y < LIMIT:
            return x + y
    if (type(x) is complex or type(y) is complex) and axis is None:
        if (result := _of_complex(operator.add, x, y)) is not None:
            return result
    return dyadic(_add, x, y, axis)


def subtract(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X-Y``: the difference.

    >>> subtract(10, [1, 2])
    array([9, 8])
    """
    if type(x) in REAL and type(y) in REAL and axis is None and -LIMIT < x < LIMIT:
        if -LIMIT < y < LIMIT:
            return x - y
    if (type(x) is complex or type(y) is complex) and axis is None:
        if (result := _of_complex(operator.sub, x, y)) is not None:
            return result
    return dyadic(_subtract, x, y, axis)


def multiply(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X×Y``: the product.

    >>> multiply([1, 2], [3, 4])
    array([3, 8])
    """
    if type(x) in REAL and type(y) in REAL and axis is None and -LIMIT < x < LIMIT:
        if -LIMIT < y < LIMIT and -LIMIT < (product := x * y) < LIMIT:
            return product
    if (type(x) is complex or type(y) is complex) and axis is None:
        if (result := _of_complex(operator.mul, x, y)) is not None:
            return result
    return dyadic(_multiply, x, y, axis)


def _complex_quotient(x: Array, y: Array) -> Array:
    """NumPy multiplies by a reciprocal, which can leave z÷z short of 1."""
    return np.where(x == y, 1, np.divide(x, y))


def quotient(x: Array, y: Array, division: int) -> Array:
    result = _complex_quotient(x, y) if y.dtype.kind == "c" else np.divide(x, y)
    if has_finite_sum(result):
        return result
    without_nan(x), without_nan(y)
    if y.all():
        return finite(result)
    by_zero = y == 0
    # Dyalog's own tests show that a dividend this small counts as the 0 of 0÷0.
    if division == 0 and (by_zero & ~(np.abs(x * 1.0) <= DEFAULT_TOLERANCE)).any():
        raise DomainError("Divide by zero")
    return finite(np.where(by_zero, 1 - division, result))


CHECK_RESULT.add(quotient)


def divide(x: Value, y: Value, *, axis: Value = None, division: int = 0) -> Value:
    """``X÷Y``: the quotient. 0÷0 is 1; with `division` (``⎕DIV``) 1, anything by 0 is 0.

    >>> divide([1, 0], [4, 0])
    array([0.25, 1.  ])
    """
    if type(x) in REAL and type(y) in REAL and axis is None and -LIMIT < x < LIMIT:
        if y and -LIMIT < y < LIMIT and -LIMIT < (ratio := x / y) < LIMIT:
            return ratio
    if type(x) is int is type(y) and axis is None and y and max(abs(x), abs(y)) <= MAX_INTEGER:
        return x / y  # rounded once, where NumPy would round each of them first
    return dyadic(quotient, x, y, axis, division)


def _minimum(x: Array, y: Array) -> Array:
    return np.minimum(reals(x), reals(y))


def minimum(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X⌊Y``: the smaller of each pair.

    >>> minimum([1, 5], 3)
    array([1, 3])
    """
    if type(x) in REAL and type(y) in REAL and axis is None and -LIMIT < x < LIMIT:
        if -LIMIT < y < LIMIT:
            return x if x < y else y
    return dyadic(_minimum, x, y, axis)


def _maximum(x: Array, y: Array) -> Array:
    return np.maximum(reals(x), reals(y))


def maximum(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X⌈Y``: the larger of each pair.

    >>> maximum([1, 5], 3)
    array([3, 5])
    """
    if type(x) in REAL and type(y) in REAL and axis is None and -LIMIT < x < LIMIT:
        if -LIMIT < y < LIMIT:
            return x if x > y else y
    return dyadic(_maximum, x, y, axis)


def conjugate(y: Value) -> Value:
    """``+Y``: the complex conjugate; anything else is unchanged.

    >>> conjugate(3 + 4j)
    (3-4j)
    """
    array = to_array(y)
    if array.dtype.kind == "O" and array.size:
        items = [item if _is_atom(item) else conjugate(item) for item in array.flat]
        return normal(from_items(items, array.shape))
    return normal(np.asarray(array.conj()) if array.dtype.kind == "c" else array)


def _is_atom(item: Value) -> bool:
    return not isinstance(item, np.ndarray | complex)


def negate(y: Value) -> Value:
    """``-Y``: the negative.

    >>> negate([1, -2])
    array([-1,  2])
    """
    return subtract(0, y)


def _sign(y: Array) -> Array:
    return whole(np.sign(arithmetic(y)))


def sign(y: Value) -> Value:
    """``×Y``: ¯1, 0 or 1; for a complex number, its direction.

    >>> sign([-2.5, 0, 7])
    array([-1,  0,  1])
    """
    if type(y) in REAL and -LIMIT < y < LIMIT:
        return (y > 0) - (y < 0)
    return monadic(_sign, y)


def reciprocal(y: Value, *, division: int = 0) -> Value:
    """``÷Y``: one over each number.

    >>> reciprocal(4)
    0.25
    """
    return divide(1, y, division=division)


def _absolute(y: Array) -> Array:
    if is_exact(y) and largest(y) <= MAX_INTEGER:
        return np.abs(y)
    return finite(np.abs(inexact(y)))


def absolute(y: Value) -> Value:
    """``|Y``: the magnitude.

    >>> absolute([-2, 3 + 4j])
    array([2., 5.])
    """
    if type(y) in REAL and -LIMIT < y < LIMIT:
        return abs(y)
    if type(y) is complex and abs(y.real) + abs(y.imag) < LIMIT:
        return abs(y)
    return monadic(_absolute, y)


def pi_times(y: Value) -> Value:
    """``○Y``: the product with π.

    >>> pi_times(1)
    3.141592653589793
    """
    return multiply(math.pi, y)
