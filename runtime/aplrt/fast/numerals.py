"""Text to numbers and back, for many calls at once."""

from __future__ import annotations

import numpy as np

from ..calling import Function
from ..formatting.numbers import INTEGER_LIMIT
from ..system.numerals import numbers_in
from ..values import Value, code_points
from .cells import Cells, Unbatchable, require, shape_of
from .texts import Texts


def formatted(_: Function, y: Value, precision: int = 10) -> Value:
    require(type(y) is Cells and (kind := y.array.dtype.kind) in "biU")
    if kind == "U":
        return y
    require(not shape_of(y) and -INTEGER_LIMIT < (low := int(y.array.min())))
    require(int(y.array.max()) < INTEGER_LIMIT)
    strings = list(map(str, y.array.astype(np.int64, copy=False).ravel().tolist()))
    return Texts([each.replace("-", "¯") for each in strings] if low < 0 else strings, y.frame)


def executed(y: Value) -> Cells:
    """``⍎`` of unsigned numerals, which use no name."""
    if type(y) is Texts and (numbers := numbers_in(y.strings)) is not None:
        return Cells(numbers.reshape(y.frame), y.depth)
    if type(y) is Cells and not y.shape and y.array.dtype.kind == "U":
        digits = np.subtract(code_points(y.array), ord("0"), dtype=np.int64)
        require(0 <= digits.min() and digits.max() <= 9)
        return y.like(digits)
    raise Unbatchable
