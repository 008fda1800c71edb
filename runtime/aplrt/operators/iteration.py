"""The power operator."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np

from ..arguments import one_integer
from ..arrays.matching import match
from ..arrays.stores import out_of_room, with_room
from ..calling import Derived, Function, as_dyadic, as_monadic, parameters, value_of
from ..control import holds
from ..errors import RankError
from ..purity import is_pure
from ..scalar.comparison import equal
from ..specialising import is_repeatable, many_calls
from ..values import Value, is_short, normalize, to_array

_WATCHED_STEPS = 500
_MANY = 256


def until(step: Function, is_done: Function, value: Value, most: int = -1) -> tuple[Value, bool]:
    """The last value, and whether it came within `most` steps."""
    seeks_fixed_point = is_done is match or is_done is equal
    while most:
        previous, value, most = value, step(value), most - 1
        if type(value) is int:
            if seeks_fixed_point and type(previous) is int and abs(value) < 2**31:
                if value == previous:
                    return value, True
                continue
        elif type(value) is not float:
            value = normalize(value) if type(value) is tuple else value_of(value)
        elif seeks_fixed_point and type(previous) is float:
            if 1e-9 * abs(value) < abs(value - previous) < 1e300:  # far beyond tolerance
                continue
        verdict = is_done(value, previous)
        if (type(verdict) is not int or verdict) and holds(value_of(verdict)):
            return value_of(value), True
    return value, False


def _converged(function: Function, is_done: Function, value: Value, *left: Value) -> Value:
    def drive(step: Function, most: int = -1) -> tuple[Value, bool]:
        return until(functools.partial(step, *left) if left else step, is_done, value, most)

    value, has_ended = drive(function, _WATCHED_STEPS)
    if has_ended:
        return value
    if type(value) not in (int, float) or tuple in map(type, left) or not is_repeatable(is_done):
        return drive(function)[0]
    return many_calls(function, math.inf, drive, is_observed=not is_pure(is_done))[0]


def each_repeated(function: Function, times: Any, numbers: list[Value]) -> list[Value] | None:
    """``(f⍣g)¨``, with all the calls of a defined f in one run."""
    if len(parameters(function) or ()) != 1 or is_pure(function):
        return None
    if not (is_pure(times) if callable(times) else type(times) is int and times > 0):
        return None

    def last(step: Function, value: Value) -> Value:
        if callable(times):
            return until(step, as_dyadic(times), value)[0]
        for _ in range(times):
            value = step(value_of(value))
        return value

    return many_calls(function, len(numbers), lambda step: [last(step, n) for n in numbers])


def _iterate(function: Function, times: Any, *arguments: Value) -> Value:
    *left, current = arguments
    for_valence = as_dyadic if left else as_monadic
    if callable(times):
        return _converged(for_valence(function), as_dyadic(times), current, *left)
    if type(times) is not int and to_array(times).ndim > 1:
        raise RankError("the number of repetitions must be a scalar")
    count = times if type(times) is int else one_integer(times)
    if count == 0:
        return normalize(current)
    if count < 0:
        from .inverses import inverse  # slow to import

        function = inverse(function)
    step = for_valence(function)

    if count >= _MANY and not left:
        from ..fast.recurrences import unrolled

        if (whole := unrolled(step, count, current)) is not None:
            return whole

    def repeated(step: Function, value: Value = current) -> Value:
        step = functools.partial(step, *left) if left else step
        for _ in range(abs(count)):
            if type(value) is float or type(value) is int or type(value) is tuple:
                value = step(value)
            elif type(value) is np.ndarray:
                before, value = value, step(value)
                if type(value) is np.ndarray and value.base is None:
                    value = with_room(value, before)
                del before
            else:
                value = step(value_of(value))
        return out_of_room(value)

    if tuple in map(type, left) or not (type(current) in (int, float) or is_short(current)):
        return repeated(step)
    result = many_calls(step, abs(count), repeated)
    return normalize(result) if type(result) is tuple else result


def iterate(function: Function, times: Any) -> Function:
    """``f⍣n``: apply the function n times, or its inverse if n is negative.

    If `times` is a function, repeat until it holds between the new value and the last.

    >>> from aplrt import bind, multiply
    >>> iterate(bind(2, multiply), 3)(1), iterate(bind(2, multiply), -1)(8)
    (8, 4.0)
    """
    return Derived("⍣", (function, times), _iterate, _iterate)
