"""Factorial and binomial, extended by the gamma function."""

from __future__ import annotations

import math

import numpy as np

from ..errors import DomainError
from ..values import Array, Value
from .pervasion import as_complex, dyadic, finite, inexact, is_complex, monadic

_FACTORIALS = np.array([float(math.factorial(n)) for n in range(171)])
_EXACT_FACTORIALS = np.array([math.factorial(n) for n in range(21)])
_real_gamma = np.frompyfunc(math.gamma, 1, 1)
# The coefficients of Stirling's series: B(2k) ÷ 2k(2k-1).
_STIRLING = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156)
_SHIFT = 12
# A binomial with a smaller side than this is a short product; with a larger one, whole
# arguments overflow.
_MAX_FACTORS = 520


def _is_whole(y: Array) -> Array:
    return (y.imag == 0) & (y.real == np.rint(y.real))


def _is_negative_whole(y: Array) -> Array:
    return _is_whole(y) & (y.real < 0)


def _log_gamma(z: Array) -> Array:
    """Stirling's series, after reflecting and shifting the argument to where it is accurate."""
    z = as_complex(z)
    reflected = z.real < 0.5
    w = np.where(reflected, 1 - z, z)
    shifted = w + _SHIFT
    series = sum(term / shifted ** (2 * k + 1) for k, term in enumerate(_STIRLING))
    result = (shifted - 0.5) * np.log(shifted) - shifted + math.log(2 * math.pi) / 2 + series
    result -= sum(np.log(w + k) for k in range(_SHIFT))
    return np.where(reflected, np.log(math.pi / np.sin(math.pi * z)) - result, result)


def _factorial(y: Array) -> Array:
    y = finite(inexact(y))
    if _is_negative_whole(y).any():
        raise DomainError("the factorial of a negative integer")
    if is_complex(y):
        result = np.exp(_log_gamma(y + 1))
        return finite(np.where(y.imag == 0, result.real, result))
    if y.max() > 170.62:
        raise DomainError("the factorial is too large")
    if _is_whole(y).all():
        return (_EXACT_FACTORIALS if y.max() <= 20 else _FACTORIALS)[y.astype(np.int64)]
    return _real_gamma(y + 1).astype(np.float64)


def factorial(y: Value) -> Value:
    """``!Y``: the factorial; for a fraction, the gamma function of Y+1.

    >>> factorial([0, 5])
    array([  1, 120])
    """
    if type(y) is int and 0 <= y <= 20:
        return math.factorial(y)
    return monadic(_factorial, y)


def _falling_product(count: Array, n: Array) -> Array:
    """n × (n-1) × … over `count` factors, divided by the factorial of `count`."""
    result = np.ones_like(n)
    for step in range(1, int(count.max(initial=0)) + 1):
        factor = n - count + step
        product = result * factor
        # Multiplying first keeps whole numbers exact; dividing first avoids an overflow.
        advanced = np.where(np.isfinite(product), product / step, result / step * factor)
        result = np.where(step <= count, advanced, result)
    return result


def _whole_binomial(k: Array, n: Array) -> Array:
    # With n negative, reflect onto Pascal's triangle.
    k_used = np.where((n < 0) & (k < 0), n - k, k)
    n_used = np.where(n < 0, k_used - n - 1, n)
    sign = np.where((n < 0) & (k_used % 2 == 1), -1, 1)
    inside = (k_used >= 0) & (k_used <= n_used)
    count = np.where(inside, np.minimum(k_used, n_used - k_used), 0)
    if count.max(initial=0) > _MAX_FACTORS:
        raise DomainError("the binomial is too large")
    return np.where(inside, sign * np.rint(_falling_product(count, n_used)), 0)


def _binomial(x: Array, y: Array) -> Array:
    k, n = np.broadcast_arrays(finite(inexact(x)), finite(inexact(y)))
    both_whole = _is_whole(k) & _is_whole(n)
    if both_whole.all():
        result = finite(_whole_binomial(k.real, n.real))
        return result.astype(np.int64) if np.abs(result).max() < 2.0**53 else result
    if (_is_negative_whole(n) & ~both_whole).any():
        raise DomainError("the binomial of a negative integer needs a whole left argument")
    result = np.exp(_log_gamma(n + 1) - _log_gamma(k + 1) - _log_gamma(n - k + 1))
    short = _is_whole(k) & (k.real >= 0) & (k.real <= _MAX_FACTORS)
    result[short] = _falling_product(k.real[short], n[short])
    result[_is_negative_whole(k) | _is_negative_whole(n - k)] = 0
    result[both_whole] = _whole_binomial(k.real[both_whole], n.real[both_whole])
    return finite(np.where((k.imag == 0) & (n.imag == 0), result.real, result))


def binomial(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X!Y``: the number of ways to choose X things from Y.

    >>> binomial(2, [4, 5])
    array([ 6, 10])
    """
    if type(x) is int and type(y) is int and axis is None and x >= 0 and 0 <= y <= 50:
        return math.comb(y, x)
    return dyadic(_binomial, x, y, axis)
