"""What plain NumPy code needs: checked calls from APL's rules, and checked slices."""

from __future__ import annotations

import functools

import numpy as np

from .arguments import booleans, integers, reals
from .calling import Either, Function
from .errors import RankError
from .values import Value, normalize, to_array


def _converted(value: Value, spelling: str) -> Value:
    item, bracket, commas = spelling.partition("[")
    if (array := to_array(value)).ndim != (rank := len(commas) if bracket else 0):
        raise RankError(f"the argument is declared {spelling}, but has rank {array.ndim}")
    if item == "float":
        array = reals(array).astype(np.float64, copy=False)
    else:
        array = booleans(array) if item == "bool" else integers(array)
    return array if rank else array.item()


def declared(function: Function, *types: str) -> Function:
    """A function with a signature, which is given only arguments that fit it.

    >>> declared(lambda y: y + y, "int[]")([True, False])
    array([2, 0])
    """

    @functools.wraps(function)
    def monadic(y: Value) -> Value:
        return _normal(function(_converted(y, types[-1])))

    @functools.wraps(function)
    def dyadic(x: Value, y: Value) -> Value:
        return _normal(function(_converted(x, types[0]), _converted(y, types[1])))

    if getattr(function, "ambivalent", False):
        return Either(monadic, dyadic)
    return monadic if len(types) == 1 else dyadic


def stride(vector: np.ndarray, start: int, stop: int, step: int) -> slice | np.ndarray:
    """``np.arange(start, stop, step)`` as a subscript: a slice, unless that would be cut short.

    >>> stride(np.zeros(9), 3, 9, 2)
    slice(3, 9, 2)
    """
    if 0 <= start <= stop <= len(vector):
        return slice(start, stop, step)
    return np.arange(start, stop, step)


def _normal(result: Value) -> Value:
    return None if result is None else normalize(result)
