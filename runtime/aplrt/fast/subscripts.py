"""Rules that take items of each call's array by position."""

from __future__ import annotations

import numpy as np

from ..arguments import integer_list, integers
from ..arrays import indexing, nesting, selection
from ..calling import Function
from ..idioms import selecting
from ..scalar.deferred import Deferred
from ..scalar.pervasion import largest
from ..values import Array, Value, to_array
from . import selections
from .cells import Cells, Ragged, computed, is_batch, require, shape_of
from .groups import Runs
from .texts import Texts
from .totals import along_axis
from .views import rows_from


def cut(function: Function, x: Value, y: Value) -> Cells:
    if function is selection.drop and is_batch(x) and not is_batch(y):
        return selections.Remainders(x, y)
    require(isinstance(y, Cells) and not is_batch(x) and 0 < len(integer_list(x)) <= len(y.shape))
    return y.like(function(x, y.array, axis=list(range(y.depth, y.depth + len(integer_list(x))))))


def end(function: Function, y: Value) -> Cells:
    if isinstance(y, Ragged):
        return Cells(y.numbers[y.groups.firsts if function is nesting.first else y.groups.lasts], 1)
    require(y.array.dtype.kind != "O" and 0 not in y.shape)
    position = [0] * len(y.shape)
    position[-1:] = [0 if function is nesting.first else -1] * bool(position)
    return y.like(y.array[(..., *position)])


def end_along(function: Function, y: Value, axis: Value = None) -> Cells:
    if not isinstance(y, Ragged) or (len(y.values.shape) > 1 and axis != 0):
        return along_axis(function, y, axis=axis)
    require(axis in (None, 0) and (cells := computed(y.values)).dtype.kind in "bif")
    return Cells(cells[y.groups.firsts if function is selecting.first_along else y.groups.lasts], 1)


def _in_groups(array: Value, subscripts: tuple[Value, ...], origin: int) -> Cells | Ragged:
    """One item or column of each group, or one array at each group's indices."""
    if isinstance(array, Ragged) and len(subscripts) == 1:
        require(type(at := subscripts[0]) is int and type(array.groups) is Runs)
        require(0 <= at - origin < array.groups.sizes.min())
        return Cells(array.numbers[array.groups.firsts + (at - origin)], 1)
    if isinstance(array, Ragged):
        rows, column = subscripts
        require(rows is ... and type(column) is int and len(array.values.shape) == 2)
        return Ragged(
            indexing.index(computed(array.values), ..., column, origin=origin), array.groups
        )
    (chosen,) = subscripts
    require(not is_batch(array) and to_array(array).dtype.kind in "bif")
    return Ragged(indexing.index(array, chosen.numbers, origin=origin), chosen.groups)


def _in_own_vectors(vectors: Cells, chosen: Cells, origin: int) -> Cells:
    require(len(vectors.shape) == 1 and vectors.array.dtype.kind != "O")
    places = integers(chosen.array).reshape(*chosen.frame, -1) - origin
    require(places.min() >= 0)
    found = np.take_along_axis(vectors.array, places, -1)
    return chosen.like(found.reshape(chosen.frame + chosen.shape))


def _stretches(vector: Array, places: Cells, origin: int) -> Array | None:
    """``V[⍵+⍳N]``, without making the indices."""
    total = places.values if type(places) is Cells and len(places.shape) == 1 else None
    if not isinstance(total, Deferred) or total.steps != 1:
        return None
    if getattr(total.kernel, "__name__", None) != "_add":
        return None
    if vector.ndim != 1 or vector.dtype.kind not in "bifU" or len(total.arrays) != 2:
        return None
    starts, offsets = sorted(total.arrays, key=lambda each: any(each.strides[-1:]))
    if starts.dtype.kind + offsets.dtype.kind != "ii" or not starts.shape == offsets.shape:
        return None
    if starts.strides[-1] or any(offsets.strides[:-1]):
        return None
    starts, offsets = starts[..., 0], offsets[(0,) * places.depth]
    if (np.diff(offsets) != 1).any() or largest(starts) + largest(offsets) >= 2**62:
        return None
    starts = starts + (offsets[0] - origin)
    require(starts.min() >= 0)
    return rows_from(vector, starts, len(offsets))


def indexed(_: Function, array: Value, *subscripts: Value, origin: int = 1) -> Cells | Ragged:
    if any(isinstance(each, Ragged) for each in (array, *subscripts)):
        return _in_groups(array, subscripts, origin)
    if len(subscripts) == 1 and is_batch(array) and is_batch(subscripts[0]):
        return _in_own_vectors(array, subscripts[0], origin)
    require(subscripts and not any(map(is_batch, subscripts[1:])))
    require(
        all(
            each is ... or is_batch(each) or to_array(each).dtype.kind in "bif"
            for each in subscripts
        )
    )
    if isinstance(first := subscripts[0], Cells) and not is_batch(array):
        if not subscripts[1:] and (rows := _stretches(to_array(array), first, origin)) is not None:
            return first.like(rows)
        require(first.array.dtype.kind in "bif" and to_array(array).dtype.kind != "O")
        return first.like(indexing.index(array, first.array, *subscripts[1:], origin=origin))
    require(isinstance(array, Cells) and not is_batch(first) and array.array.dtype.kind != "O")
    return array.like(indexing.index(array.array, *[...] * array.depth, *subscripts, origin=origin))


def picked(function: Function, x: Value, y: Value, origin: int = 1) -> Value:
    require(not shape_of(x) and (isinstance(y, Ragged) or len(shape_of(y)) == 1))
    if function is indexing.pick and not is_batch(y) and (labels := Texts.of(to_array(y))):
        places = integers(x.array).ravel() - origin
        require(places.min() >= 0)
        return Texts(list(map(labels.strings.__getitem__, places.tolist())), x.frame, is_given=True)
    return indexed(function, y, x, origin=origin)


def unpacked(_: Function, y: Value, count: int, at: int) -> Value:
    require(shape_of(y) == (count,))
    return indexed(indexing.index, y, at + 1)
