"""Operators and trains that only route arguments from one function to another."""

from __future__ import annotations

from typing import Any

from ..calling import Derived, Function, call, value_of
from ..errors import APLSyntaxError
from ..values import Value, normalize
from .mapping import rank


def _commute(function: Function, *arguments: Value) -> Value:
    return call(function, arguments[-1], arguments[0])


def commute(function: Function) -> Function:
    """``f⍨``: swap the arguments, or use the one argument on both sides.

    >>> from aplrt import subtract
    >>> commute(subtract)(1, 10)
    9
    """
    if not callable(function):
        return constant(function)
    return Derived("⍨", (function,), _commute, _commute)


def _constant(value: Value, *_: Value) -> Value:
    return value


def constant(value: Value) -> Function:
    """``A⍨``: the function that always gives A.

    >>> constant(7)("anything")
    7
    """
    return Derived("⍨", (normalize(value),), _constant, _constant)


def _beside(outer: Function, inner: Function, *arguments: Value) -> Value:
    return call(outer, *arguments[:-1], value_of(call(inner, arguments[-1])))


def beside(outer: Function, inner: Function) -> Function:
    """``f∘g``: apply g to the right argument first, then f.

    >>> from aplrt import add, negate
    >>> beside(add, negate)(5, 3)
    2
    """
    if not (callable(outer) and callable(inner)):
        return bind(outer, inner)
    return Derived("∘", (outer, inner), _beside, _beside)


def _bound(left: Any, right: Any, y: Value) -> Value:
    return call(left, y, right) if callable(left) else call(right, left, y)


def bind(left: Any, right: Any) -> Function:
    """``A∘f`` and ``f∘A``: a dyadic function with one of its arguments fixed.

    >>> from aplrt import subtract
    >>> bind(10, subtract)(3), bind(subtract, 10)(3)
    (7, -7)
    """
    if not (callable(left) or callable(right)):
        raise APLSyntaxError("one operand of ∘ must be a function")
    operands = tuple(side if callable(side) else normalize(side) for side in (left, right))
    return Derived("∘", operands, _bound)


def _atop(outer: Function, inner: Function, *arguments: Value) -> Value:
    return call(outer, value_of(call(inner, *arguments)))


def atop(outer: Function, inner: Function) -> Function:
    """``f⍤g``: apply g to the arguments, then f to its result.

    >>> from aplrt import absolute, subtract
    >>> atop(absolute, subtract)(3, 5)
    2
    """
    if not callable(inner):
        return rank(outer, inner)
    return Derived("⍤", (outer, inner), _atop, _atop)


def _over(outer: Function, inner: Function, *arguments: Value) -> Value:
    prepared = [value_of(call(inner, argument)) for argument in reversed(arguments)]
    return call(outer, *reversed(prepared))


def over(outer: Function, inner: Function) -> Function:
    """``f⍥g``: apply g to each argument, then f to the results.

    >>> from aplrt import add, tally
    >>> over(add, tally)("ab", "cde")
    5
    """
    return Derived("⍥", (outer, inner), _over, _over)


def _behind(inner: Function, outer: Function, *arguments: Value) -> Value:
    return call(outer, value_of(call(inner, arguments[0])), arguments[-1])


def behind(inner: Function, outer: Function) -> Function:
    """``f⍛g``: apply f to the left argument (or the only one) first, then g.

    >>> from aplrt import match, reverse
    >>> behind(reverse, match)("level")
    1
    """
    return Derived("⍛", (inner, outer), _behind, _behind)


def _fork(left: Any, middle: Function, right: Function, *arguments: Value) -> Value:
    second = value_of(call(right, *arguments))
    return call(middle, value_of(call(left, *arguments)) if callable(left) else left, second)


def train(*tines: Any) -> Function:
    """``(f g h)``: g between the results of f and h; f may be an array. ``(g h)`` is `atop`.

    >>> from aplrt import divide, sum, tally
    >>> train(sum, divide, tally)([1, 2, 6])
    3.0
    """
    implementation = _fork if len(tines) == 3 else _atop
    return Derived("", tines, implementation, implementation)
