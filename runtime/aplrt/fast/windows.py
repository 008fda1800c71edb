"""A stencil's windows, held as one shifted view of the array for each place in a window."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arguments import axis_number
from ..arrays import indexing, nesting, structure
from ..calling import Function
from ..operators import products, reduction
from ..scalar import arithmetic, logic
from ..scalar.short import QUIET, is_finite, size_bound
from ..values import Array, Shape, Value, items_of, to_array
from . import cells, moving, window_counts
from .cells import Cells, Unlaid, is_batch, require, shape_of
from .rearranging import MOVERS, sources
from .rules import RULES

_FOLDS: dict[Function, Function] = {
    reduction.sum: arithmetic.add,
    reduction.max: arithmetic.maximum,
    reduction.min: arithmetic.minimum,
    reduction.all: logic.logical_and,
    reduction.any: logic.logical_or,
}
_UFUNCS: dict[Function, np.ufunc] = {
    arithmetic.add: np.add,
    **dict.fromkeys((arithmetic.maximum, logic.logical_or), np.maximum),
    **dict.fromkeys((arithmetic.minimum, logic.logical_and), np.minimum),
}
_LARGEST = 49  # of the windows that are taken as a view for each place


class Windows(Unlaid):
    """`places` has the shape of a window. Each of its items is a `Cells` of scalars."""

    def __init__(self, places: Array) -> None:
        self.places, self.shape = places, places.shape
        self.depth, self.frame = places.flat[0].depth, places.flat[0].frame

    @staticmethod
    def of(view: Array, depth: int) -> Cells:
        return _Whole(view, depth, view.shape[depth:]) if view.ndim > depth else Cells(view, depth)

    def check(self) -> None:
        require(not any(getattr(each.values, "kernel", None) for each in self.places.flat))

    def raveled(self) -> Windows:
        return Windows(self.places.ravel())

    def chosen(self, numbers: Array) -> Cells:
        """The places with these numbers, from 0."""
        if len(np.unique(numbers)) < self.places.size:
            self.check()
        return _gathered(self.places.ravel()[numbers.ravel()], numbers.shape)

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        return _applied(function, given, options)


class _Whole(Windows):
    """All the places of each window, in order, in some shape."""

    def __init__(self, view: Array, depth: int, shape: Shape) -> None:
        self.view, self.depth, self.frame, self.shape = view, depth, view.shape[:depth], shape

    @functools.cached_property
    def places(self) -> Array:  # type: ignore[override]
        sizes = self.view.shape[self.depth :]
        require(math.prod(sizes) <= _LARGEST)
        views = (Cells(self.view[(..., *at)], self.depth) for at in np.ndindex(sizes))
        return np.fromiter(views, object).reshape(self.shape)

    def check(self) -> None:
        pass

    def raveled(self) -> Windows:
        return _Whole(self.view, self.depth, (math.prod(self.shape),))

    @functools.cached_property
    def padded(self) -> Array | None:
        """The array that the windows slide over, if they do so an item at a time."""
        sizes, strides = self.view.shape[self.depth :], self.view.strides[: self.depth]
        if self.view.strides[self.depth :] != strides:
            return None
        grown = [length + size - 1 for length, size in zip(self.frame, sizes, strict=True)]
        return np.lib.stride_tricks.as_strided(self.view, grown, strides, writeable=False)

    def boxed(self, function: Function) -> Cells | None:
        """Reduced an axis at a time, where that shares work between neighbouring windows."""
        sizes, kind = self.view.shape[self.depth :], self.view.dtype.kind
        if len(self.shape) > 1 or (padded := self.padded) is None:
            return None
        if function is arithmetic.add and kind in "bi":
            if (counts := window_counts.totals(padded, sizes)) is not None:
                return Cells(counts, self.depth)
        # A small sum is better computed along with what follows it, and in APL's order.
        if math.prod(sizes) <= (9 if function is arithmetic.add else 3):
            return None
        if function in (logic.logical_and, logic.logical_or) and kind != "b":
            return None
        if function is arithmetic.add and kind == "i":
            require(size_bound(padded) * math.prod(sizes) < 2**62)
        result = moving.boxes(_UFUNCS[function], padded, sizes)
        require(kind != "f" or is_finite(result))
        return Cells(result, self.depth)


class _Weighted(Windows):
    """Whole windows of finite numbers, each multiplied by the same array."""

    def __init__(self, whole: _Whole, weights: Array) -> None:
        self.whole, self.weights = whole, weights
        self.depth, self.frame, self.shape = whole.depth, whole.frame, weights.shape

    @functools.cached_property
    def places(self) -> Array:  # type: ignore[override]
        pairs = zip(items_of(self.weights), self.whole.places.flat, strict=True)
        products = (cells.scalar(arithmetic.multiply, *pair) for pair in pairs)
        return np.fromiter(products, object).reshape(self.shape)

    def raveled(self) -> Windows:
        return _Weighted(self.whole, self.weights.ravel())

    def total(self) -> Cells:
        """From the left. A weight of 0, 1 or ¯1 needs no multiplication."""
        padded = self.whole.padded
        assert padded is not None
        if padded.dtype.kind != "f":
            weights = self.weights.reshape(self.whole.view.shape[self.depth :])
            if (counts := window_counts.weighted_totals(padded, weights)) is not None:
                return Cells(counts, self.depth)
            return folded(arithmetic.add, Windows(self.places))
        if self.depth == 1:
            sums = QUIET.copy().run(np.correlate, padded, self.weights.astype(float))
            require(is_finite(sums))
            return Cells(sums, 1)
        total: Any = None
        for weight, place in zip(items_of(self.weights), self.whole.places.flat, strict=True):
            if total is None and weight:
                total = place if weight == 1 else cells.scalar(arithmetic.multiply, weight, place)
            elif abs(weight) == 1:
                step = arithmetic.add if weight > 0 else arithmetic.subtract
                total = cells.scalar(step, total, place)
            elif weight:
                term = cells.scalar(arithmetic.multiply, weight, place)
                total = cells.scalar(arithmetic.add, term, total)
        return total


def _weighted(x: Value, y: Value) -> Windows | None:
    whole, other = (x, y) if type(x) is _Whole else (y, x)
    if type(whole) is not _Whole or is_batch(other):
        return None
    weights = to_array(other)
    kinds = "bif" if whole.view.dtype.kind == "f" else "bi"
    if weights.shape != whole.shape or weights.dtype.kind not in kinds or whole.padded is None:
        return None
    is_fit = np.count_nonzero(weights) > 1 and is_finite(weights) and is_finite(whole.padded)
    return _Weighted(whole, weights) if is_fit else None


def _gathered(places: Sequence[Any] | Array, shape: Shape) -> Cells:
    return Windows(np.fromiter(places, object, len(places)).reshape(shape)) if shape else places[0]


def _at_each_place(value: Value, shape: Shape) -> list[Value]:
    require(shape_of(value) in (shape, ()))
    if isinstance(value, Windows):
        return value.places.ravel().tolist()
    if is_batch(value):
        require(not value.shape)
        return [value.like(value.array)] * int(np.prod(shape))
    require((array := to_array(value)).dtype.kind in "bif")
    return items_of(np.broadcast_to(array, shape))


def _scalar(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Cells:
    if function is arithmetic.multiply and not options and (weighted := _weighted(*given)):
        return weighted
    shape = next(each.shape for each in given if isinstance(each, Windows))
    rows = zip(*(_at_each_place(each, shape) for each in given), strict=True)
    return _gathered([cells.scalar(function, *row, **options) for row in rows], shape)


def folded(function: Function, y: Any, axis: Value = None) -> Cells:
    require(function in _UFUNCS)
    if type(y) is _Whole and axis is None and (boxed := y.boxed(function)):
        return boxed
    if type(y) is _Weighted and function is arithmetic.add and len(y.shape) == 1 and axis is None:
        return y.total()
    places = np.moveaxis(y.places, axis_number(axis, len(y.shape)), -1)
    is_from_left = len(y.shape) == 1 and function is arithmetic.add  # as Dyalog adds a vector
    rows = places.reshape(-1, places.shape[-1])[:, :: 1 if is_from_left else -1]

    def step(total: Cells, item: Cells) -> Any:
        return cells.scalar(function, item, total)

    return _gathered([functools.reduce(step, row) for row in rows], places.shape[:-1])


def _applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
    y = given[-1]
    if getattr(function, "defers", False):
        return _scalar(function, given, options)
    if function in (structure.ravel, nesting.enlist) and not options:
        return y.raveled()
    if function in _FOLDS:
        return folded(_FOLDS[function], y, **options)
    if function is indexing.index:
        window, *subscripts = given
        require(isinstance(window, Windows) and not any(map(is_batch, subscripts)))
        numbers = np.arange(window.places.size).reshape(window.shape)
        chosen = to_array(indexing.index(numbers, *subscripts, **options))
        require(chosen.size)
        return window.chosen(chosen)
    if function in MOVERS:
        require(isinstance(y, Windows))
        require((moved := sources(function, given, y.shape, options)).all())
        return y.chosen(np.asarray(moved - 1))
    require(not options)
    if function is products.dot:
        require(len(shape_of(y)) == 1 and shape_of(y) == shape_of(given[0]))
        return folded(arithmetic.add, _scalar(arithmetic.multiply, given, {}))
    require(function in (structure.tally, structure.shape))
    return RULES[function](function, y)
