"""Some items of each call's vector, which can be counted or reduced without being taken out."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arguments import booleans, integer_list, integers
from ..arrays import nesting, search, selection, structure
from ..calling import Function
from ..idioms import selecting
from ..operators import reduction
from ..scalar import arithmetic, logic
from ..values import DEFAULT_TOLERANCE, Array, Value, normal, to_array
from . import searching
from .cells import Cells, Ragged, Unlaid, is_batch, require, scalar, shape_of, spread, the_same
from .lookup import exact_codes
from .totals import along_axis
from .views import rows_from

_WIDEST_TAKEN = 2**15


class Selection(Unlaid):
    def __init__(self, mask: Value, items: Value) -> None:
        self.mask, self.items = mask, items
        self.frame = mask.groups.sizes.shape if isinstance(mask, Ragged) else mask.frame
        self.depth = len(self.frame)

    def flattened(self) -> tuple[Array, Array]:
        lengths = along_axis(reduction.sum, self.mask).array.ravel()
        if isinstance(self.mask, Ragged):
            mask, values = self.mask.flattened()[0], self.items.flattened()[0]
        else:
            mask, values = self.mask.array, spread(self.items, self.frame, self.mask.shape)
        require(values.dtype.kind in "bifU")
        return values.reshape(-1).take(np.flatnonzero(mask)), lengths

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        (y,) = given
        require(not options.get("axis"))
        if function in (reduction.max, reduction.min):
            return _extreme(function, y)
        if function is nesting.first and type(y) is Selection:
            return _first(y)
        require(function in (reduction.sum, structure.tally))
        is_sum = function is reduction.sum
        terms = scalar(arithmetic.multiply, y.mask, y.items) if is_sum else y.mask
        return along_axis(reduction.sum, terms)


class _Distinct(Selection):
    """Sorted, which no count and no sum of integers can show."""

    def __init__(self, whole: Cells) -> None:
        ordered, mask = np.sort(whole.array), np.ones(whole.array.shape, bool)
        np.not_equal(ordered[..., 1:], ordered[..., :-1], out=mask[..., 1:])
        super().__init__(whole.like(mask), whole.like(ordered))
        self.whole = whole

    def flattened(self) -> tuple[Array, Array]:
        mask = searching.unique_mask(search.unique_mask, self.whole, tolerance=0)
        return Selection(mask, self.whole).flattened()


class Remainders(Unlaid):
    """One vector, less each call's own number of leading items."""

    def __init__(self, counts: Cells, y: Value) -> None:
        self.vector, self.frame, self.depth = to_array(y), counts.frame, counts.depth
        require(not shape_of(counts) and self.vector.ndim == 1 and self.vector.dtype.kind in "bifU")
        self.counts = integers(counts.array)
        require(0 <= self.counts.min() and self.counts.max() <= len(self.vector))

    def laid_out(self) -> Value:
        return normal(self.vector[the_same(self.counts) :])

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        width, y = given
        require(function is selection.take and not options and type(width) is int)
        require(0 < width <= _WIDEST_TAKEN)
        vector, starts = y.vector, y.counts
        if (needed := int(starts.max()) + width) > len(vector):
            vector = to_array(selection.take(needed, vector))
        return Cells(rows_from(vector, starts, width), y.depth)


def _first(y: Selection) -> Cells:
    require(type(y.mask) is Cells)
    mask, values = y.mask.array, spread(y.items, y.frame, y.mask.shape)
    require(values.dtype.kind in "bif")
    places = mask.argmax(-1)
    if is_batch(y.items):
        found = np.take_along_axis(values, places[..., np.newaxis], -1)[..., 0]
    else:
        found = to_array(y.items).take(places)
    return y.mask.like(np.where((places > 0) | mask[..., 0], found, 0))


def _extreme(function: Function, y: Selection) -> Cells:
    """What is left out is given the value that is least likely to win."""
    require(along_axis(reduction.any, y.mask).array.all() and type(y.items) is type(y.mask))
    sides: Any = y.mask, y.items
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
    array = y.numbers if isinstance(y, Ragged) else y.array
    require(exact_codes(array, tolerance) is not None)
    if isinstance(y, Ragged):
        mask = search.unique_mask(np.column_stack((y.groups.codes, array)), tolerance=0)
        return Selection(Ragged(mask, y.groups), Ragged(array, y.groups))
    require(len(y.shape) == 1)
    if y.shape[0] <= (32 if array.dtype.kind == "U" else 6):  # too few to repay sorting
        return Selection(searching.unique_mask(search.unique_mask, y, tolerance=0), y)
    return _Distinct(y)


def sifted(function: Function, x: Value, y: Value, **options: Value) -> Selection:
    """``X~Y`` and ``X∩Y``."""
    if not is_batch(y):
        require(len(shape_of(y)) <= 1)
        y = structure.ravel(y)
    elif not shape_of(y):
        y = y.like(y.array[..., np.newaxis])
    found = searching.looked_up(search.member, x, y, **options)
    mask = scalar(logic.logical_not, found) if function is search.without else found
    return compressed(selection.replicate, mask, x)


def where(_: Function, y: Value, origin: int = 1) -> Selection:
    require(len(shape_of(y)) == 1)
    return compressed(selection.replicate, y, np.arange(origin, origin + y.shape[0]))


def indices_where(function: Function, x: Value, y: Value, origin: int = 1) -> Selection:
    is_shape = function is selecting.indices_where
    require(not (is_shape and is_batch(y)))
    if is_batch(y):
        y.check()
    require(shape_of(x) == (tuple(integer_list(y)) if is_shape else shape_of(y)))
    return where(function, x, origin)
