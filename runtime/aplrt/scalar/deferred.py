"""Scalar functions of large arrays, noted now so that several can be computed in one pass.

A `Deferred` never leaves the runtime: whatever makes one also forces it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..values import Array, Shape, Value, to_array

LARGE = 2**16  # from this many items, work is done in blocks
_MOST_STEPS = 64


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

    def __array__(self, *_: Any, **__: Any) -> Array:
        if self.kernel is None:
            return self.operands[0]
        from ..fast.blocks import computed

        return computed(self)


def leaf(array: Array) -> Deferred:
    return Deferred(None, (array,), (), array.shape)


def deferred(value: Value) -> Value:
    """The value, marked for deferring if that is worth while."""
    if type(value) is np.ndarray and value.size >= LARGE and value.dtype.char in "?blqd":
        return leaf(value if value.dtype.char == "b" else to_array(value))
    return value


def forced(value: Value) -> Value:
    return value.__array__() if type(value) is Deferred else value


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
        if type(each) is not Deferred or each.steps > _MOST_STEPS:
            array = to_array(each)
            is_single = array.size == 1 and (array.ndim < len(shape) or math.prod(shape) > 1)
            each = leaf(array.reshape(()) if is_single else array)
        kind = "f" if each.kernel else each.operands[0].dtype.kind
        if each.shape not in (shape, ()) or kind not in ("bifU" if any_type else "bif"):
            return None
        operands.append(each)
    return Deferred(kernel, tuple(operands), settings, shape)
