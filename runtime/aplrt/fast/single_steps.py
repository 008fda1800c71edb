"""One light step on large arrays, shared among threads with no more planning."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ..scalar.short import QUIET
from ..threads import in_blocks
from ..values import Array, Value
from .blocks import BLOCK


def applied(function: np.ufunc, x: Value, y: Value) -> Array | None:
    """Each side is a number, or contiguous. `None` if some result may not be finite."""
    result = np.empty((x if type(x) is np.ndarray else y).shape)
    flat, sums = result.reshape(-1), list[float]()
    sides = [each.reshape(-1) if type(each) is np.ndarray else each for each in (x, y)]

    def work(rows: slice) -> None:
        a, b = (each[rows] if type(each) is np.ndarray else each for each in sides)
        sums.append(float(np.einsum("i->", function(a, b, out=flat[rows]))))

    QUIET.copy().run(in_blocks, work, len(flat), BLOCK)
    return result if math.isfinite(sum(sums)) else None


def as_mask(integers: Array) -> Array | None:
    """`None` unless they are all 0 or 1."""
    flat, mask = integers.reshape(-1), np.empty(integers.size, np.int8)

    def bits(rows: slice) -> Any:
        mask[rows] = flat[rows]
        return np.bitwise_or.reduce(flat[rows])

    is_fit = np.bitwise_or.reduce(by_pieces(bits, len(flat))) == 1
    return mask.view(bool).reshape(integers.shape) if is_fit else None


def by_pieces(total: Callable[[slice], Any], length: int) -> Array:
    """In order, and cut the same way for any number of threads."""
    found = dict[int, Any]()
    in_blocks(lambda rows: found.setdefault(rows.start, total(rows)), length, 2 * BLOCK, share=1)
    return np.array([found[start] for start in sorted(found)])


def reduced(function: np.ufunc, vector: Array) -> Array:
    return function.reduce(by_pieces(lambda rows: function.reduce(vector[rows]), len(vector)))
