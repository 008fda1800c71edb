"""A function that only moves items about, learnt from what it does to their serial numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays import indexing, selection, structure
from ..calling import Function
from ..idioms import parts, selecting
from ..values import Array, Shape, Value, to_array
from .cells import Cells, is_batch, require

MOVERS = frozenset(
    {
        *(structure.reshape, structure.ravel, structure.table),
        *(structure.transpose, structure.reorder_axes),
        *(structure.reverse, structure.reverse_first, structure.rotate, structure.rotate_first),
        *(selection.take, selection.drop, selection.expand, selection.expand_first),
        *(selection.replicate, selection.replicate_first),
        *(indexing.select, indexing.pick, selecting.very_last, parts.windows),
        *(selecting.first_along, selecting.last_along),
    }
)


def sources(function: Function, given: Sequence[Value], shape: Shape, options: Any) -> Array:
    """Where in a cell each item of its result is from, counting from 1; 0 for fill."""
    require(function in MOVERS and not any(map(is_batch, given[:-1])) and shape and all(shape))
    serials = np.arange(1, math.prod(shape) + 1).reshape(shape)
    moved = to_array(function(*given[:-1], serials, **options))
    require(moved.size)
    return moved


def rearranged(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Cells:
    require(type(y := given[-1]) is Cells and y.array.dtype.kind in "bif")
    moved = sources(function, given, y.shape, options)
    items, places = y.array.reshape(*y.frame, -1), moved.ravel() - 1
    if places.min() >= 0 and len(steps := np.unique(np.diff(places))) == 1 and steps[0] > 0:
        result = items[..., places[0] : places[-1] + 1 : steps[0]]
    else:
        result = items.take(places, -1)
        result[..., places < 0] = 0
    return y.like(result.reshape(y.frame + moved.shape))
