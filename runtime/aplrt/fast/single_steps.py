"""One light step on large arrays, shared among threads with no more planning."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..scalar.short import QUIET
from ..threads import of_each_block
from ..values import Array, Value
from .blocks import BLOCK


def applied(function: np.ufunc, x: Value, y: Value) -> Array | None:
    """Each side is a number, or contiguous. `None` if some result may not be finite."""
    result = np.empty((x if type(x) is np.ndarray else y).shape)
    flat = result.reshape(-1)
    sides = [each.reshape(-1) if type(each) is np.ndarray else each for each in (x, y)]

    def work(rows: slice) -> float:
        a, b = (each[rows] if type(each) is np.ndarray else each for each in sides)
        return float(np.einsum("i->", function(a, b, out=flat[rows])))

    sums = QUIET.copy().run(of_each_block, work, len(flat), BLOCK)
    return result if math.isfinite(sum(sums)) else None


def as_mask(integers: Array) -> Array | None:
    """`None` unless they are all 0 or 1."""
    flat, mask = integers.reshape(-1), np.empty(integers.size, np.int8)

    def bits(rows: slice) -> Any:
        mask[rows] = flat[rows]
        return np.bitwise_or.reduce(flat[rows])

    is_fit = np.bitwise_or.reduce(_by_pieces(bits, len(flat))) == 1
    return mask.view(bool).reshape(integers.shape) if is_fit else None


def _by_pieces(total: Callable[[slice], Any], length: int) -> Array:
    return np.array(of_each_block(total, length, 2 * BLOCK, share=1))


def reduced(function: np.ufunc, vector: Array) -> Array:
    return function.reduce(_by_pieces(lambda rows: function.reduce(vector[rows]), len(vector)))
