"""Floor, ceiling and residue, which all snap to a whole number within tolerance."""

from __future__ import annotations

import math

import numpy as np

from ..values import DEFAULT_TOLERANCE, Array, Value
from .arithmetic import LIMIT, REAL
from .comparison import compares_exactly
from .pervasion import arithmetic, dyadic, finite, inexact, is_complex, is_exact, monadic, whole


def _is_near(y: Array, nearest: Array, tolerance: float) -> Array:
    return np.abs(y - nearest) <= tolerance * np.maximum(1, np.abs(y))


def real_floor(y: Array, tolerance: float) -> Array:
    nearest = np.rint(y)
    return np.where(_is_near(y, nearest, tolerance), nearest, np.floor(y))


def _complex_floor(y: Array, tolerance: float) -> Array:
    real, imaginary = real_floor(y.real, tolerance), real_floor(y.imag, tolerance)
    across, up = y.real - real, y.imag - imaginary
    beyond = across + up >= 1 - tolerance
    goes_up = across - up < tolerance
    return real + (beyond & ~goes_up) + 1j * (imaginary + (beyond & goes_up))


def _floor(y: Array, tolerance: float) -> Array:
    if is_exact(y):
        return y
    return _complex_floor(y, tolerance) if is_complex(y) else whole(real_floor(y, tolerance))


def floor(y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``⌊Y``: round down.

    >>> floor([2.7, -2.7])
    array([ 2, -3])
    """
    if type(y) in REAL and -LIMIT < y < LIMIT:
        nearest = round(y)
        return nearest if abs(y - nearest) <= tolerance * max(1, abs(y)) else math.floor(y)
    return monadic(_floor, y, tolerance)


def _ceiling(y: Array, tolerance: float) -> Array:
    return y if is_exact(y) else 0 - _floor(-y, tolerance)


def ceiling(y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``⌈Y``: round up.

    >>> ceiling([2.2, -2.2])
    array([ 3, -2])
    """
    if type(y) in REAL and -LIMIT < y < LIMIT:
        return -floor(-y, tolerance=tolerance)
    return monadic(_ceiling, y, tolerance)


def _residue(x: Array, y: Array, tolerance: float) -> Array:
    x, y = arithmetic(x), arithmetic(y)
    modulus = np.where(x == 0, 1, x)
    if is_exact(x, y) and compares_exactly(tolerance, x, y):
        result = np.mod(y, modulus)
    else:
        ratio = inexact(y) / modulus
        if is_complex(x, y):
            result = y - modulus * _complex_floor(ratio, tolerance)
        else:
            result = np.mod(y, modulus)
        divides = _is_near(ratio, np.rint(ratio), tolerance) | np.isinf(ratio) | (result == modulus)
        result = finite(np.where(divides, 0, result))
    return result if x.all() else np.where(x == 0, y, result)


def residue(
    x: Value, y: Value, *, axis: Value = None, tolerance: float = DEFAULT_TOLERANCE
) -> Value:
    """``X|Y``: the remainder of Y divided by X, with the sign of X. 0|Y is Y.

    >>> residue(3, [7, -7])
    array([1, 2])
    """
    if type(x) in REAL and type(y) in REAL and axis is None and x:
        # No tolerance reaches from one of these whole numbers to another.
        most = 2**46 if tolerance <= DEFAULT_TOLERANCE else 2**31
        if -most < x < most and -most < y < most and x % 1 == 0 == y % 1:
            return y % x
        if 1e-9 < abs(x) < LIMIT and -LIMIT < y < LIMIT:
            # Well clear of a multiple, neither tolerance nor rounding has a say.
            rest, margin = y % x, (2 * tolerance + 1e-15) * max(abs(x), abs(y))
            if abs(rest) > margin < abs(x - rest):
                return rest
    return dyadic(_residue, x, y, axis, tolerance)
