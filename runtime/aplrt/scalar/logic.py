"""Boolean functions. And and or extend to least common multiple and greatest common divisor."""

from __future__ import annotations

import math

import numpy as np

from ..arguments import booleans
from ..values import DEFAULT_TOLERANCE, MAX_INTEGER, Array, Value
from .pervasion import (
    arithmetic,
    dyadic,
    finite,
    inexact,
    is_complex,
    is_exact,
    largest,
    monadic,
    whole,
)

# Euclid's algorithm ends within this many steps for any two doubles.
_MAX_STEPS = 3000


def _not(y: Array) -> Array:
    return ~booleans(y)


def logical_not(y: Value) -> Value:
    """``~Y``: 1 for 0, and 0 for 1.

    >>> logical_not([1, 0])
    array([False,  True])
    """
    if type(y) is int and 0 <= y <= 1:
        return 1 - y
    return monadic(_not, y)


def _nand(x: Array, y: Array) -> Array:
    return ~(booleans(x) & booleans(y))


def nand(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X⍲Y``: not both.

    >>> nand(1, [0, 1])
    array([ True, False])
    """
    return dyadic(_nand, x, y, axis)


def _nor(x: Array, y: Array) -> Array:
    return ~(booleans(x) | booleans(y))


def nor(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X⍱Y``: neither.

    >>> nor(0, [0, 1])
    array([ True, False])
    """
    return dyadic(_nor, x, y, axis)


def _rational_gcd(x: Array, y: Array, tolerance: float) -> Array:
    """Divide the larger by the denominator of the first convergent close to their ratio.

    Euclid's remainders would gather rounding errors; convergents are whole numbers.
    """
    small, large = np.minimum(np.abs(x), np.abs(y)), np.maximum(np.abs(x), np.abs(y))
    ratio = small / np.where(large == 0, 1, large)
    margin = max(tolerance, 2.0**-52) * ratio
    numerator, last_numerator = np.zeros_like(ratio), np.ones_like(ratio)
    denominator, last_denominator = np.ones_like(ratio), np.zeros_like(ratio)
    divisor, remainder = large, small
    for _ in range(_MAX_STEPS):
        active = (remainder != 0) & (np.abs(numerator / denominator - ratio) > margin)
        if not active.any():
            break
        term, rest = np.divmod(divisor, np.where(active, remainder, 1))
        divisor, remainder = remainder, np.where(active, rest, 0)
        numerator, last_numerator = (
            np.where(active, term * numerator + last_numerator, numerator),
            numerator,
        )
        denominator, last_denominator = (
            np.where(active, term * denominator + last_denominator, denominator),
            denominator,
        )
    return np.where(
        np.isfinite(denominator) & (ratio != 0) | (small == 0), large / denominator, small
    )


def _gaussian_gcd(x: Array, y: Array, tolerance: float) -> Array:
    x, y = np.broadcast_arrays(x.astype(np.complex128), y.astype(np.complex128))
    negligible = max(tolerance, 2.0**-52) * np.maximum(np.abs(x), np.abs(y))
    for _ in range(_MAX_STEPS):
        active = np.abs(y) > negligible
        if not active.any():
            break
        remainder = x - y * np.rint(x / np.where(active, y, 1))
        x, y = np.where(active, y, x), np.where(active, remainder, 0)
    for _ in range(3):  # of the four associates, APL gives the one in the first quadrant
        x = np.where((x.real > 0) & (x.imag >= 0), x, x * 1j)
    return x


def _are_bits(*arrays: Array) -> bool:
    return is_exact(*arrays) and all(
        each.dtype.kind == "b" or 0 <= np.bitwise_or.reduce(each, None) <= 1 for each in arrays
    )


def _gcd(x: Array, y: Array, tolerance: float) -> Array:
    if _are_bits(x, y):
        return x | y
    if is_complex(x, y):
        return finite(_gaussian_gcd(x, y, tolerance))
    x, y = _exact_if_whole(x), _exact_if_whole(y)
    if is_exact(x, y):
        return np.gcd(arithmetic(x), arithmetic(y))
    x, y = np.broadcast_arrays(inexact(x), inexact(y))
    result = _rational_gcd(x, y, tolerance)
    # Whole numbers have the same divisor whatever their neighbours are.
    are_whole = (x == np.rint(x)) & (y == np.rint(y)) & (np.maximum(abs(x), abs(y)) < 2.0**63)
    result[are_whole] = np.gcd(x[are_whole].astype(np.int64), y[are_whole].astype(np.int64))
    return finite(result)


def _exact_if_whole(array: Array) -> Array:
    if array.dtype.kind == "f":
        return whole(array) if (array == np.rint(array)).all() else array
    return inexact(array) if is_exact(array) and largest(array) > MAX_INTEGER else array


def _lcm(x: Array, y: Array, tolerance: float) -> Array:
    if _are_bits(x, y):
        return x & y
    divisor = _gcd(x, y, tolerance)
    divisor = np.where(divisor == 0, 1, divisor)
    if is_exact(x, y, divisor) and largest(x) * largest(y) <= MAX_INTEGER:
        return x * (y // divisor)
    return finite(x * np.rint(y / divisor))


def logical_or(
    x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``X∨Y``: or; on other numbers than 0 and 1, the greatest common divisor.

    >>> logical_or(0, 1), logical_or(12, 18)
    (1, 6)
    """
    if type(x) is int and type(y) is int and axis is None and abs(x) + abs(y) < MAX_INTEGER:
        return math.gcd(x, y)
    return dyadic(_gcd, x, y, axis, tolerance)


def logical_and(
    x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``X∧Y``: and; on other numbers than 0 and 1, the least common multiple.

    >>> logical_and(0, 1), logical_and(4, 6)
    (0, 12)
    """
    if type(x) is int and type(y) is int and axis is None and abs(x) + abs(y) < 2**31:
        return x * y // (math.gcd(x, y) or 1)
    return dyadic(_lcm, x, y, axis, tolerance)
