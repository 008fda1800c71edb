"""Scalar functions of large arrays, noted so that they are computed in blocks and in one pass.

A block that meets an infinity, an overflow or an error sends the whole array the general way.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..calling import Function
from ..scalar.deferred import LARGE, Deferred
from ..values import Array, Value, to_array
from .values import array_of


class Pending(Deferred):
    """It never leaves the runtime. `array_of` computes it."""

    __slots__ = ()

    def __array__(self, *_: Any, **__: Any) -> Array:
        if self.kernel is None:
            return self.operands[0]
        from ..fast.blocks import in_one_pass

        result = in_one_pass(self)
        return array_of(self._generally() if result is None else result)

    def _generally(self) -> Array:
        if self.kernel is None:
            return self.operands[0]
        return self.kernel(*(each._generally() for each in self.operands))


def _is_numeric(value: Value) -> bool:
    return type(value) is np.ndarray and value.dtype.char in "?ld"


def pending(value: Value) -> Value:
    """The value, marked for deferring if that is worth while."""
    return Pending.leaf(to_array(value)) if _is_numeric(value) and value.size >= LARGE else value


def _noted(kernel: Function, given: list[Value], settings: tuple[Value, ...]) -> Pending | None:
    """Unlike `combined`, it extends only scalars: A+ has its own rules for one-item arrays."""
    shape, operands = next(each.shape for each in given if type(each) is Pending), []
    for each in given:
        if type(each) in (int, float) or (_is_numeric(each) and not each.ndim):
            each = Pending.leaf(array_of(each))
        elif type(each) is not Pending or each.shape != shape or not each.can_grow:
            return None
        operands.append(each)
    return Pending(kernel, tuple(operands), settings, shape)


def in_blocks(quick: str = "", *settings: Value) -> Callable[[Function], Function]:
    """`quick` names the block kernel that agrees with the function, and `settings` are for it."""

    def decorate(general: Function) -> Function:
        valence = general.__code__.co_argcount

        def kernel(*given: Array) -> Array:
            return array_of(general(*np.broadcast_arrays(*given[:valence])))

        @functools.wraps(general)
        def function(*given: Value) -> Value:
            if type(given[-1]) in (int, float) and type(given[0]) in (int, float):
                return general(*given)
            marked = list(map(pending, given))
            if Pending not in map(type, marked) or not (noted := _noted(kernel, marked, settings)):
                return general(*given)
            return noted if Pending in map(type, given) else noted.__array__()

        kernel.__name__ = quick or f"aplus_{general.__name__}"
        return deferring(function)

    return decorate


def deferring(function: Function) -> Function:
    """It gives a `Pending` when it is given one."""
    vars(function)["defers"] = True
    return function


def reduced(function: np.ufunc, y: Value) -> Array | None:
    """Along the first axis, without the whole of what is reduced ever being in memory."""
    if type(y) is not Pending or y.kernel is None or y.shape[0] < 2 or function is np.multiply:
        return None
    from ..fast import blocks

    return blocks.reduced(function, y, 0)
