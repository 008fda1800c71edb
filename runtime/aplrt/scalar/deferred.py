"""Scalar functions of large arrays, noted now so that several can be computed in one pass.

A `Deferred` never leaves the runtime: whatever makes one also forces it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, Self, TypeVar

import numpy as np

from ..values import Array, Shape, Value, to_array

LARGE = 2**16  # from this many items, work is done in blocks
_MOST_STEPS = 64
F = TypeVar("F")


class Deferred:
    """A kernel and its operands, or with no kernel, one array."""

    __slots__ = ("kernel", "operands", "settings", "shape", "steps", "arrays")

    def __init__(
        self,
        kernel: Callable[..., Array] | None,
        operands: tuple[Any, ...],
        settings: tuple[Value, ...],
        shape: Shape,
    ) -> None:
        self.kernel, self.operands, self.settings, self.shape = kernel, operands, settings, shape
        self.steps, self.arrays = 0, operands  # the latter has those of all its steps
        if kernel:
            self.steps, self.arrays = 1, ()
            for each in operands:
                self.steps, self.arrays = self.steps + each.steps, self.arrays + each.arrays

    @classmethod
    def leaf(cls, array: Array) -> Self:
        return cls(None, (array,), (), array.shape)

    @property
    def can_grow(self) -> bool:
        return self.steps <= _MOST_STEPS

    def __array__(self, *_: Any, **__: Any) -> Array:
        if self.kernel is None:
            return self.operands[0]
        from ..fast.blocks import computed

        return computed(self)


leaf = Deferred.leaf


def deferred(value: Value) -> Value:
    """The value, marked for deferring if that is worth while."""
    if type(value) is np.ndarray and value.size >= LARGE and value.dtype.char in "?blqd":
        return leaf(value if value.dtype.char == "b" else to_array(value))
    return value


def forced(value: Value) -> Value:
    return value.__array__() if type(value) is Deferred else value


def in_formulas(original: Any, gives_deferred: bool = False) -> Callable[[F], F]:
    """Marks what a formula calls in place of `original`.

    It either gives a `Deferred` for plain arguments, or takes one and gives a plain result.
    """

    def decorate(stand_in: F) -> F:
        vars(original)["deferring" if gives_deferred else "on_deferred"] = stand_in
        return stand_in

    return decorate


def combined(
    kernel: Callable[..., Array],
    given: tuple[Value, ...],
    settings: tuple[Value, ...],
    any_type: bool,
) -> Deferred | None:
    """The application, if its arguments are simple and agree; one of them is a `Deferred`."""
    shape = next(each.shape for each in given if type(each) is Deferred)
    operands = []
    for each in given:
        if type(each) is not Deferred or not each.can_grow:
            array = to_array(each)
            is_single = array.size == 1 and (array.ndim < len(shape) or math.prod(shape) > 1)
            each = leaf(array.reshape(()) if is_single else array)
        kind = "f" if each.kernel else each.operands[0].dtype.kind
        if each.shape not in (shape, ()) or kind not in ("bifU" if any_type else "bif"):
            return None
        operands.append(each)
    return Deferred(kernel, tuple(operands), settings, shape)
