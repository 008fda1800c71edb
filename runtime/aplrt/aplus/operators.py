"""Each, Apply and Rank, and the reductions, scans and products."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..calling import Function, parameters
from ..errors import within_limits
from ..scalar.deferred import LARGE, in_formulas
from ..scalar.pervasion import largest
from ..specialising import many_calls
from ..values import MAX_INTEGER, Array, Value
from . import scalar
from .boxes import stacked
from .calling import Derived, call, function_in, is_primitive
from .errors import require
from .pending import pending, reduced
from .selection import whole_cell
from .values import (
    INF,
    MAX_RANK,
    array_of,
    checked_shape,
    disclosed_items,
    filled,
    item_for,
    normal,
    numbers,
    objects,
    wholes,
)

_MANY = 16  # calls, from which it pays to look for a quicker way


def _results(function: Function, columns: Sequence[Iterable[Value]], count: int) -> list[Value]:
    if count < _MANY or len(parameters(function) or ()) != len(columns):
        return [call(function, *each) for each in zip(*columns, strict=True)]
    return many_calls(function, count, lambda quick: list(map(quick, *columns)))


@within_limits
def for_each(function: Any, *arguments: Value) -> Value:
    if not callable(function):
        require(applied := function_in(function), "nonfunction")
        return call(applied, *arguments)  # type: ignore[arg-type]
    require(len(arguments) in (1, 2), "valence")
    arrays = list(map(array_of, arguments))
    if all(array.ndim for array in arrays):
        require(arrays[0].ndim == arrays[-1].ndim, "rank")
        require(arrays[0].shape == arrays[-1].shape, "length")
    shape = arrays[0].shape or arrays[-1].shape
    columns = [disclosed_items(np.broadcast_to(array, shape)) for array in arrays]
    return objects(map(item_for, _results(function, columns, math.prod(shape))), shape)


def each(function: Any) -> Function:
    """``f¨``: box f of each item's contents. Of a function scalar, it is that function."""
    return Derived(for_each, (function,))


class _CellList:
    """Each cell is made when it is wanted, and the whole can be gone through again."""

    def __init__(self, array: Array, frame: tuple[int, ...]) -> None:
        self._array, self._frame = array, frame

    def __iter__(self) -> Iterator[Value]:
        return (normal(self._array[(*at, ...)]) for at in np.ndindex(self._frame))


def _cells(array: Array, frame: tuple[int, ...], own: tuple[int, ...], depth: int) -> Array:
    return np.broadcast_to(array.reshape(own + array.shape[depth:]), frame + array.shape[depth:])


def _frames(
    arrays: list[Array], depths: list[int], paired: int
) -> tuple[tuple[int, ...], list[tuple[int, ...]]]:
    """The frame of the result, and how each argument's own lies in it."""
    frames = [array.shape[:depth] for array, depth in zip(arrays, depths, strict=True)]
    if len(arrays) == 1:
        return frames[0], frames
    (a, x), (b, y) = (
        (frame[: max(0, len(frame) - paired)], frame[max(0, len(frame) - paired) :])
        for frame in frames
    )
    short, long = sorted((x, y), key=len)
    require(long[len(long) - len(short) :] == short, "mismatch", "the frames do not agree")
    left = a + (1,) * (len(b) + len(long) - len(x)) + x
    return a + b + long, [left, (1,) * len(a) + b + (1,) * (len(long) - len(y)) + y]


def _typical_cell(array: Array, depth: int) -> Value:
    has_cells = 0 not in array.shape[:depth]
    return normal(
        array[whole_cell((0,) * depth)] if has_cells else filled(array.shape[depth:], array)
    )


@within_limits
def at_rank(function: Any, ranks: Value, *arguments: Value) -> Value:
    given = wholes(ranks).reshape(-1).tolist()
    require(1 <= len(given) <= 3, "length")
    require(callable(function), "nonfunction")
    require(len(arguments) in (1, 2), "valence")
    arrays = list(map(array_of, arguments))
    depths = [
        min(a.ndim, -n) if n < 0 else max(0, a.ndim - n)
        for a, n in zip(arrays, (given * 2)[:2] if len(given) == 1 else given, strict=False)
    ]
    require((paired := (*given[2:], MAX_RANK)[0]) >= 0, "domain")
    frame, own = _frames(arrays, depths, paired)
    checked_shape(frame)
    if 0 in frame:
        if not is_primitive(function):
            return np.empty(frame, object)
        model = array_of(call(function, *map(_typical_cell, arrays, depths)))
        return normal(np.empty(checked_shape(frame + model.shape), model.dtype))
    spread = [
        _cells(array, frame, mine, depth)
        for array, mine, depth in zip(arrays, own, depths, strict=True)
    ]
    if (count := math.prod(frame)) >= _MANY:
        from .batches import at_once

        if (result := at_once(function, spread, frame)) is not None:
            return result
    columns = [_CellList(each, frame) for each in spread]
    return stacked(_results(function, columns, count), frame)


def rank(function: Any, ranks: Value) -> Function:
    """``f@n``: apply f to the cells of rank n; a third number pairs only that many axes."""
    return Derived(at_rank, (function, ranks))


def _along_items(function: np.ufunc, array: Array) -> Array:
    """As floats, if integers would overflow."""
    if array.dtype.kind == "i" and function in (np.add, np.multiply):
        if function is np.multiply or largest(array) * len(array) > MAX_INTEGER:
            estimate = function.accumulate(array, 0, np.float64)
            if not (np.abs(estimate) < 2.0**63).all():
                return estimate
    return scalar.defined(function.accumulate(array, 0))


def _is_safe_at_once(function: np.ufunc, array: Array) -> bool:
    """Whether no running total can overflow. A long sum of floats may be taken in any order."""
    if function is not np.add:
        return function is not np.multiply
    if array.dtype.kind == "f":
        return array.size >= LARGE
    return largest(array) * len(array) <= MAX_INTEGER


def _named(function: Any, name: str, doc: str) -> Any:
    function.__name__ = function.__qualname__ = name
    function.__doc__ = doc
    return function


def _folds(
    symbol: str, function: np.ufunc, identity: float, names: str
) -> tuple[Function, Function]:
    is_logic = symbol in "^∨"

    @within_limits
    @np.errstate(all="ignore")
    def scan(y: Value) -> Value:
        array = wholes(y) if is_logic else numbers(y)
        if not (array.ndim and array.size):
            return normal(array)
        result = array_of(_along_items(function, array))
        result[:1] = array[:1]
        return normal(result)

    @np.errstate(all="ignore")
    def reduction(y: Value) -> Value:
        if (fused := reduced(function, y)) is not None:
            return normal(fused)
        array = np.atleast_1d(wholes(y) if is_logic else numbers(y))
        if len(array) == 1:
            return normal(array[0, ...] != 0 if is_logic and array.ndim == 1 else array[0, ...])
        if len(array) and _is_safe_at_once(function, array):
            return normal(scalar.defined(function.reduce(array, 0)))
        if len(array):
            return normal(array_of(scan(array))[-1, ...].copy())
        return normal(
            np.full(array.shape[1:], identity, float if math.isinf(identity) else array.dtype)
        )

    total, running = names.split()
    return (
        _named(reduction, total, f"``{symbol}/y``: the reduction along the first axis."),
        _named(scan, running, f"``{symbol}\\y``: the reduction of each run of leading items."),
    )


sum, cumsum = _folds("+", np.add, 0, "sum cumsum")
product, cumprod = _folds("×", np.multiply, 1, "product cumprod")
largest_of, cummax = _folds("⌈", np.maximum, -INF, "max cummax")
smallest_of, cummin = _folds("⌊", np.minimum, INF, "min cummin")
all_of, cumall = _folds("^", np.logical_and, 1, "all cumall")
any_of, cumany = _folds("∨", np.logical_or, 0, "any cumany")


def _spread(x: Value, y: Value) -> tuple[Array, Array]:
    left, right = array_of(x), array_of(y)
    shape = checked_shape(left.shape + right.shape)
    column = left.reshape(left.shape + (1,) * right.ndim)
    return np.broadcast_to(column, shape), np.broadcast_to(right, shape)


def _outer(symbol: str, function: Function) -> Function:
    @within_limits
    def table(x: Value, y: Value) -> Value:
        left, right = _spread(x, y)
        np.empty(left.shape)  # if there is no room, fail before going through the arguments
        return function(left, right)

    @in_formulas(table, gives_deferred=True)
    @within_limits
    def _(x: Value, y: Value) -> Value:
        return function(*map(pending, _spread(x, y)))

    doc = f"``x∘.{symbol}y``: the function between every element of x and every one of y."
    return _named(table, f"outer_{function.__name__}", doc)


OUTER = {
    symbol: _outer(symbol, getattr(scalar, name))
    for symbol, name in zip(
        "+-×÷*⌈⌊|<≤=≥>≠",
        """add subtract multiply divide power maximum minimum residue
        less less_equal equal greater_equal greater not_equal""".split(),
        strict=True,
    )
}


def _matrices(x: Value, y: Value) -> tuple[Array, Array]:
    left, right = numbers(x).astype(np.float64, copy=False), numbers(y).astype(
        np.float64, copy=False
    )
    require(left.ndim and right.ndim, "rank")
    require(left.shape[-1] == len(right), "length")
    checked_shape(left.shape[:-1] + right.shape[1:])
    return left, right


@within_limits
@np.errstate(all="ignore")
def dot(x: Value, y: Value) -> Value:
    """``x+.×y``: the matrix product, as floats."""
    return normal(scalar.defined(np.tensordot(*_matrices(x, y), 1)))


@within_limits
@np.errstate(all="ignore")
def _tropical(function: Callable[..., Array], identity: float, x: Value, y: Value) -> Value:
    left, right = _matrices(x, y)
    result = np.full(left.shape[:-1] + right.shape[1:], identity)
    for at, row in enumerate(right):
        function(result, np.add.outer(left[..., at], row), out=result)
    return normal(scalar.defined(result))


def max_plus(x: Value, y: Value) -> Value:
    """``x⌈.+y``: the largest sum of a row of x and a column of y."""
    return _tropical(np.maximum, -INF, x, y)


def min_plus(x: Value, y: Value) -> Value:
    """``x⌊.+y``: the smallest sum of a row of x and a column of y."""
    return _tropical(np.minimum, INF, x, y)
