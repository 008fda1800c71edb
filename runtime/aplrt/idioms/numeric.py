"""Rounding, and Euler's identity."""

from __future__ import annotations

import numpy as np

from ..scalar.arithmetic import add, pi_times
from ..scalar.exponential import exp
from ..scalar.rounding import floor
from ..values import DEFAULT_TOLERANCE, Value, normal, to_array

_QUARTER_TURNS = np.array([1, 1j, -1, -1j])


def nearest_integer(y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``⌊0.5+Y``: Y rounded, with halves going up.

    >>> nearest_integer([1.5, 2.5, -1.5])
    array([ 2,  3, -1])
    """
    return floor(add(0.5, y), tolerance=tolerance)


def exp_pi(y: Value) -> Value:
    """``*○Y``: e to the power πY. As in Dyalog, it is exact at multiples of 0J0.5.

    >>> exp_pi(1j)
    -1.0
    """
    result, array = exp(pi_times(y)), to_array(y)
    if array.dtype.kind != "c":
        return result
    turns = np.mod(2 * array.imag, 4)
    is_exact = (array.real == 0) & (turns == np.floor(turns))
    exact = np.where(is_exact, _QUARTER_TURNS[turns.astype(int) % 4], result)
    return normal(exact if exact.imag.any() else exact.real)


vars(nearest_integer)["defers"] = True
