"""Scalar functions whose domains or results are not Dyalog's."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..calling import Configured, Function, option_names
from ..errors import DomainError
from ..operators.mapping import each
from ..scalar import comparison, exponential, logic, rounding
from ..scalar.arithmetic import negate
from ..scalar.pervasion import conform
from ..state import state
from ..values import Value, is_simple_scalar, normal, normalize, to_array
from .ordering import compared
from .settings import TOLERANCE

_NEARLY_WHOLE = 1e-10


@dataclass(frozen=True, eq=False)
class Variant(Configured):
    """A common function with APL2's tolerance, which operators still know for what it is.

    `own` is called in its place, with the function first.
    """

    own: Function | None = None

    @classmethod
    def of(cls, function: Function, own: Function | None = None, doc: str | None = None) -> Any:
        fixed = {"tolerance": TOLERANCE} if "tolerance" in option_names(function) else {}
        made = cls(function, fixed, None, own)
        vars(made).update(__name__=function.__name__, __doc__=doc or function.__doc__)
        vars(made)["defers"] = own is None and getattr(function, "defers", False)
        return made

    def __call__(self, *arguments: Value, **options: Value) -> Value:
        given = self.options() | options
        if self.own is None:
            return self.function(*arguments, **given)
        return self.own(functools.partial(self.function, **given), *arguments)


def _or_else(on_items: Function) -> Function:
    """What the common function refuses goes to `on_items`, a pair of scalars at a time."""

    def extended(function: Function, x: Value, y: Value) -> Value:
        before = state.latest_error
        try:
            return function(x, y)
        except DomainError:
            state.latest_error = before
        if is_simple_scalar(x := normalize(x)) & is_simple_scalar(y := normalize(y)):
            return on_items(function, x, y)
        return each(functools.partial(extended, function))(x, y)

    return extended


def _by_order(function: Any, x: Value, y: Value) -> int:
    return function(compared(x, y, function.keywords["tolerance"]), 0)


less, less_equal, greater_equal, greater = (
    Variant.of(function, _or_else(_by_order), f"``X{symbol}Y``, with characters before numbers.")
    for symbol, function in zip(
        "<≤≥>",
        (comparison.less, comparison.less_equal, comparison.greater_equal, comparison.greater),
        strict=True,
    )
)


def _logarithm(function: Function, x: Value, y: Value) -> Value:
    return int(y == 0) if x == 0 and not isinstance(y, str) else function(x, y)


log_base = Variant.of(exponential.log_base, _or_else(_logarithm), "``X⍟Y``, where X may be 0.")


def _floor(function: Any, y: Value) -> Value:
    if (array := to_array(y)).dtype.kind == "O":
        return each(functools.partial(_floor, function))(y)
    if array.dtype.kind == "c":  # so that a tie goes to the real part
        swapped = to_array(function(array.imag + 1j * array.real))
        return normal(to_array(swapped.imag + 1j * swapped.real))
    if array.dtype.kind == "f":
        above = np.ceil(array)
        with np.errstate(invalid="ignore"):
            y = np.where(above - array <= function.keywords["tolerance"], above, array)
    return function(y, tolerance=0)


def _ceiling(function: Any, y: Value) -> Value:
    return negate(_floor(functools.partial(rounding.floor, **function.keywords), negate(y)))


floor = Variant.of(rounding.floor, _floor, "``⌊Y``, whose tolerance does not grow with Y.")
ceiling = Variant.of(rounding.ceiling, _ceiling, "``⌈Y``, whose tolerance does not grow with Y.")


def _circular(function: Function, x: Value, y: Value) -> Value:
    result, sides = function(x, y), (to_array(x), to_array(y))
    if to_array(result).dtype.kind != "c" or sides[1].dtype.kind == "O":
        return result
    code, z = conform(*sides)
    is_principal = np.where(
        z.real == 0, z.imag > 1, (z.real < 0) & (z.imag >= 0) | (z.real > 0) & (z.imag > 0)
    )
    with np.errstate(all="ignore"):
        root = np.where(is_principal, 1, -1) * np.sign(code * 1) * np.sqrt(-1 - z * (z * 1.0) + 0j)
    result = np.where((code == -7) & (z.imag == 0) & (z.real > 1), np.conj(result), result)
    return normal(np.asarray(np.where(np.abs(code) == 8, root, result)))


circular = Variant.of(exponential.circular, _circular, "``X○Y``, with APL2's branch cuts.")


def _snapped(value: Value) -> Value:
    if (array := to_array(value)).dtype.kind != "f":
        return value
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(array - np.rint(array)) < _NEARLY_WHOLE, np.rint(array), array)


def _divisor(function: Function, x: Value, y: Value) -> Value:
    result = function(x := _snapped(x), y := _snapped(y))
    sides = to_array(x), to_array(y)
    signed = (side for side in sides if side.dtype.kind != "b")
    if not all(side.dtype.kind in "bif" for side in sides) or not any(
        (s < 0).any() for s in signed
    ):
        return result
    left, right = conform(*sides)
    other = np.where(left == 0, right, np.where(right == 0, left, result))
    return normal(np.asarray(np.where(other == np.rint(other), other, result)))


logical_or = Variant.of(logic.logical_or, _divisor, "``X∨Y``. With 0, an integer keeps its sign.")
logical_and = Variant.of(
    logic.logical_and,
    lambda function, x, y: function(_snapped(x), _snapped(y)),
    "``X∧Y``, of numbers that are rounded if they are nearly whole.",
)
