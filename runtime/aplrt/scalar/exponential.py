"""Powers, logarithms and the circular functions. Reals turn complex where they must."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..arguments import integers
from ..errors import DomainError
from ..values import Array, Value
from .arithmetic import LIMIT, REAL, quotient
from .pervasion import (
    arithmetic,
    as_complex,
    dyadic,
    finite,
    inexact,
    is_complex,
    is_exact,
    monadic,
)


def _exp(y: Array) -> Array:
    if not is_complex(y):
        return finite(np.exp(inexact(y)))
    # At a multiple of π÷2 one part is only the rounding error in π; APL gives 0 for it.
    noise = np.minimum(4e-16 * np.abs(y.imag), 1e-13)
    cosine, sine = np.cos(y.imag), np.sin(y.imag)
    cosine[np.abs(cosine) < noise] = 0
    sine[np.abs(sine) < noise] = 0
    return finite(np.exp(y.real) * (cosine + 1j * sine))


def exp(y: Value) -> Value:
    """``*Y``: e to the power Y.

    >>> exp(0)
    1.0
    """
    if type(y) in REAL and -700 < y < 700:
        return math.exp(y)
    return monadic(_exp, y)


def _log(y: Array) -> Array:
    if not y.all():
        raise DomainError("the logarithm of 0")
    return finite(np.log(as_complex(y) if is_complex(y) or (y < 0).any() else inexact(y)))


def log(y: Value) -> Value:
    """``⍟Y``: the natural logarithm.

    >>> log(1)
    0.0
    """
    if type(y) in REAL and 0 < y < LIMIT:
        return math.log(y)
    return monadic(_log, y)


def _log_base(x: Array, y: Array) -> Array:
    return quotient(_log(y), _log(x), 0)


def log_base(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X⍟Y``: the logarithm of Y in base X.

    >>> log_base(2, 8)
    3.0
    """
    if type(x) in REAL and type(y) in REAL and axis is None and 1 < x < LIMIT and 0 < y < LIMIT:
        return float(np.log(float(y)) / np.log(float(x)))  # which `math` can round otherwise
    return dyadic(_log_base, x, y, axis)


def _complex_power(x: Array, y: Array) -> Array:
    x, y = np.broadcast_arrays(as_complex(x), as_complex(y))
    # Whole powers by multiplication stay exact, as do those of positive reals.
    direct = ((y.imag == 0) & (y.real == np.rint(y.real))) | (x == 0)
    positive = (x.imag == 0) & (y.imag == 0) & (x.real > 0)
    general = _exp(np.where(direct | positive, 0, y * np.log(x)))
    return np.where(positive, x.real**y.real, np.where(direct, x**y, general))


def _power(x: Array, y: Array) -> Array:
    if is_complex(x, y):
        return finite(_complex_power(x, y))
    result = np.power(inexact(x), inexact(y))
    if is_exact(x, y) and (y >= 0).all() and np.abs(result).max() < 2.0**62:
        return np.power(arithmetic(x), arithmetic(y))
    return finite(_complex_power(x, y) if np.isnan(result).any() else result)


def power(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X*Y``: X to the power Y.

    >>> power([2, 3], 2)
    array([4, 9])
    >>> power(-4, 0.5)
    2j
    """
    if type(x) is int and type(y) is int and axis is None and 0 <= y * x.bit_length() <= 62:
        if y >= 0:
            return x**y
    elif type(x) is int and type(y) is int and axis is None and -15 <= y < 0 < abs(x) < LIMIT:
        return float(x) ** y
    elif type(x) is int and type(y) is int and axis is None and abs(x) <= 1 and 0 <= y < 2**53:
        return x**y
    elif type(x) in REAL and type(y) in REAL and axis is None and -LIMIT < x < LIMIT:
        if y == 0.5 and x >= 0:
            return math.sqrt(x)
        if (type(x) is float or type(y) is float) and x and (x > 0 or type(y) is int):
            if -700 < y * math.log(abs(x)) < 700:
                return float(x) ** y
    return dyadic(_power, x, y, axis)


def _outside_real(function: np.ufunc, mirrored: Callable[[Array], Array]) -> Callable[..., Array]:
    """An inverse function, continued to reals outside its domain on APL's side of the cut."""

    def continued(y: Array) -> Array:
        result = function(y)
        if not is_complex(y) and not np.isnan(result).any():
            return result
        z = as_complex(y)
        return np.where((z.imag == 0) & mirrored(z.real), function(z).conj(), function(z))

    return continued


def _root(y: Array) -> Array:
    return np.sqrt(as_complex(y) if is_complex(y) or (y < 0).any() else y)


def _root_of_square_less_one(y: Array) -> Array:
    return np.where(y == -1, 0, (y + 1) * _root((y - 1) / np.where(y == -1, 1, y + 1)))


_CIRCULAR: dict[int, Callable[[Array], Array]] = {
    0: lambda y: _root(1 - y * y),
    1: np.sin,
    2: np.cos,
    3: np.tan,
    4: lambda y: _root(1 + y * y) if is_complex(y) else np.hypot(1, y),
    5: np.sinh,
    6: np.cosh,
    7: np.tanh,
    8: lambda y: _root(-1 - y * y),
    9: np.real,
    10: np.abs,
    11: np.imag,
    12: lambda y: np.angle(as_complex(y)),
    -1: _outside_real(np.arcsin, lambda y: y > 1),
    -2: _outside_real(np.arccos, lambda y: y > 1),
    -3: np.arctan,
    -4: _root_of_square_less_one,
    -5: np.arcsinh,
    -6: _outside_real(np.arccosh, np.isnan),
    -7: _outside_real(np.arctanh, lambda y: y < -1),
    -8: lambda y: -_root(-1 - y * y),
    -9: lambda y: y,
    -10: np.conj,
    -11: lambda y: y * 1j,
    -12: lambda y: _exp(y * 1j),
}
_REAL_UP_TO = {-1: 1, -2: 1, -3: LIMIT, 5: 700, 6: 700, 7: LIMIT}  # by the magnitude of Y


def _circular(x: Array, y: Array) -> Array:
    codes, y = integers(x), inexact(y)
    used = codes.tolist() if codes.shape == (1,) else np.unique(codes).tolist()
    if not set(used) <= _CIRCULAR.keys():
        raise DomainError("the left argument of ○ runs from ¯12 to 12")
    codes, y = np.broadcast_arrays(codes, y)
    if len(used) == 1:
        return finite(_CIRCULAR[used[0]](y))
    result = np.zeros(y.shape, np.complex128)
    for code in used:
        result[codes == code] = _CIRCULAR[code](y[codes == code])
    return finite(result)


def circular(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X○Y``: function number X of Y. 1, 2 and 3 are sine, cosine and tangent.

    5 to 7 are their hyperbolic forms, 9 to 12 the parts of a complex number, and a
    negative number gives the inverse.

    >>> circular([1, 2], 0)
    array([0., 1.])
    """
    if type(x) is int and 1 <= x <= 3 and type(y) in REAL and axis is None and -LIMIT < y < LIMIT:
        return (math.sin, math.cos, math.tan)[x - 1](y)
    if type(x) is int and type(y) in REAL and axis is None and abs(y) <= _REAL_UP_TO.get(x, -1):
        return float(_CIRCULAR[x](np.array(float(y))))
    return dyadic(_circular, x, y, axis)
