"""Some items of each call's vector, which can be counted or reduced without being taken out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arguments import booleans
from ..arrays import search, selection, structure
from ..calling import Function
from ..operators import reduction
from ..scalar import arithmetic
from ..values import DEFAULT_TOLERANCE, Value
from .cells import Cells, Ragged, Unlaid, is_batch, require, scalar, shape_of
from .lookup import exact_codes
from .totals import along_axis


class Selection(Unlaid):
    def __init__(self, mask: Value, values: Value) -> None:
        self.mask, self.values = mask, values

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        (y,) = given
        require(not options.get("axis"))
        if function in (reduction.max, reduction.min):
            return _extreme(function, y)
        require(function in (reduction.sum, structure.tally))
        is_sum = function is reduction.sum
        terms = scalar(arithmetic.multiply, y.mask, y.values) if is_sum else y.mask
        return along_axis(reduction.sum, terms)


def _extreme(function: Function, y: Selection) -> Cells:
    """What is left out is given the value that is least likely to win."""
    require(along_axis(reduction.any, y.mask).array.all() and type(y.values) is type(y.mask))
    sides: Any = y.mask, y.values
    mask, values = (each.numbers if isinstance(each, Ragged) else each.array for each in sides)
    require(values.dtype.kind in "bif")
    kept = np.where(mask, values, values.min() if function is reduction.max else values.max())
    is_ragged = isinstance(y.mask, Ragged)
    return along_axis(function, Ragged(kept, y.mask.groups) if is_ragged else y.mask.like(kept))


def compressed(function: Function, x: Value, y: Value, axis: Value = None) -> Value:
    if not is_batch(x):
        is_first = axis is None and function is selection.replicate_first
        return along_axis(function, x, y, axis=0 if is_first else axis)
    require(not axis)
    if isinstance(x, Ragged):
        require(isinstance(y, Ragged) and y.groups is x.groups)
        return Selection(Ragged(booleans(x.numbers), x.groups), Ragged(y.numbers, y.groups))
    require(len(x.shape) == 1 and x.shape == shape_of(y))
    return Selection(x.like(booleans(x.array)), y.like(y.array) if is_batch(y) else y)


def distinct(_: Function, y: Value, tolerance: float = DEFAULT_TOLERANCE) -> Selection:
    """In another order than APL's, which no count and no sum of integers can show."""
    array = y.numbers if isinstance(y, Ragged) else y.array
    require(exact_codes(array, tolerance) is not None)
    if isinstance(y, Ragged):
        mask = search.unique_mask(np.column_stack((y.groups.codes, array)), tolerance=0)
        return Selection(Ragged(mask, y.groups), Ragged(array, y.groups))
    require(len(y.shape) == 1)
    ordered, mask = np.sort(array), np.ones(array.shape, bool)
    np.not_equal(ordered[..., 1:], ordered[..., :-1], out=mask[..., 1:])
    return Selection(Cells(mask, y.depth), Cells(ordered, y.depth))
