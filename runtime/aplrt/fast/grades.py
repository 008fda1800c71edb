"""Rules that put each call's vector in order."""

from __future__ import annotations

import numpy as np

from ..arguments import without_nan
from ..arrays import ordering, selection
from ..calling import Function
from ..idioms import sorting
from ..values import Value
from . import subscripts
from .cells import Cells, require, shape_of


def ordered(
    function: Function, y: Value, origin: int = 1, descending: bool = False, lazily: bool = False
) -> Cells:
    require(len(shape_of(y)) == 1 and y.array.dtype.kind in "bif")
    array = without_nan(y.array)
    if function in (sorting.sort, sorting.sort_cells):
        return y.like(np.sort(array)[..., :: -1 if descending else 1])
    if function is ordering.grade_down:  # equal items keep their order
        order = np.argsort(array[..., ::-1], kind="stable")[..., ::-1]
        return y.like(array.shape[-1] - 1 + origin - order)
    return y.like(np.argsort(array, kind="stable") + origin)


def extreme_place(function: Function, y: Value, origin: int = 1) -> Cells:
    require(len(shape_of(y)) == 1 and y.array.dtype.kind in "bif")
    find = np.argmin if function is sorting.index_of_smallest else np.argmax
    return y.like(find(without_nan(y.array), -1) + origin)


def top_indices(
    _: Function, x: Value, y: Value, origin: int = 1, descending: bool = False
) -> Cells:
    grade = ordering.grade_down if descending else ordering.grade_up
    return subscripts.cut(selection.take, x, ordered(grade, y, origin))


def top_items(_: Function, x: Value, y: Value, descending: bool = False) -> Cells:
    return subscripts.cut(selection.take, x, ordered(sorting.sort, y, descending=descending))


def sorted_items(function: Function, x: Value, y: Value, origin: int = 1) -> Value:
    return subscripts.indexed(function, ordered(sorting.sort, y), x, origin=origin)
