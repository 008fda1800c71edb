"""``f@n`` on all the cells at once, if all that f does has a rule for that.

The calls lie along the last axis, so a primitive that works along the first needs no change.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from ..calling import Either, Function, parameters
from ..errors import APLError
from ..fast.cells import Unbatchable, require
from ..fast.paths import Path, Replay, paths_of
from ..purity import is_pure
from ..state import state
from ..values import Array, Shape, Value
from .values import MAX_RANK, array_of, normal

_RUNTIME = sys.modules[__package__]
_DEEPEST = 6
# Their results are integers or floats for the whole array, by whether any one item overflows.
_EXACT = "add subtract multiply negate absolute sum cumsum product cumprod floor ceiling".split()


class Batch(NamedTuple):
    array: Array

    @property
    def shape(self) -> Shape:
        return self.array.shape[:-1]


def _numbers(value: Value) -> Array:
    """With an axis for the calls."""
    array = value.array if type(value) is Batch else array_of(value)[..., np.newaxis]
    require(array.dtype.kind in "if" and array.size)
    return array


def _scalar(function: Function, *given: Value) -> Array:
    arrays = list(map(_numbers, given))
    require(len({each.shape[:-1] for each in arrays} - {()}) <= 1)
    shape = np.broadcast_shapes(*(each.shape for each in arrays))
    is_single = (type(each) in (int, float) for each in given)
    sides = zip(given, arrays, is_single, strict=True)
    return function(*(one if is_so else np.broadcast_to(a, shape) for one, a, is_so in sides))


def _along(function: Function, *given: Value) -> Array:
    *counts, y = given
    require(all(type(each) is int for each in counts) and len(y.array) > 1 and y.shape)
    return function(*counts, y.array)


def _indexed(function: Function, array: Value, *subscripts: Value) -> Array:
    if type(array) is Batch and list(map(type, subscripts)) == [Batch]:
        places, count = np.atleast_2d(subscripts[0].array), len(array.array)
        require(places.ndim == array.array.ndim == 2 and places.dtype.kind == "i")
        require(0 <= places.min() <= places.max() < count)
        return np.take_along_axis(array.array.T, places.T, 1).T.reshape(subscripts[0].array.shape)
    if type(array) is Batch:
        require(Batch not in map(type, subscripts) and len(subscripts) <= len(array.shape))
        return function(array.array, *subscripts)
    require(len(subscripts) == 1 == array_of(array).ndim)
    return function(array, subscripts[0].array)


def _graded(function: Function, y: Batch) -> Array:
    require(len(y.shape) == 1 and np.abs(y.array).max() < 2**62)
    keys = y.array.T if function.__name__ == "grade_up" else -y.array.T
    return np.argsort(keys, kind="stable").T


def _dot(_: Function, *given: Value) -> Array:
    x, y = (_numbers(each).astype(float, copy=False) for each in given)
    require(x.ndim == y.ndim == 2 and len(x) == len(y))
    require(np.isfinite(totals := np.einsum("i...,i...->...", x, y)).all())
    return totals


def _joined(function: Function, *given: Value) -> Array:
    parts = [np.atleast_2d(_numbers(each)) for each in given]
    require(all(each.ndim == 2 for each in parts))
    count = max(each.shape[1] for each in parts)
    return function(*(np.broadcast_to(each, (len(each), count)) for each in parts))


def _ravel(_: Function, y: Batch) -> Array:
    return y.array.reshape(-1, y.array.shape[-1])


_FOLDS = "sum product max min all any cumsum cumprod cummax cummin cumall cumany"
_RULES: dict[str, Callable[..., Array]] = {
    "index": _indexed,
    "catenate": _joined,
    "grade_up": _graded,
    "grade_down": _graded,
    "dot": _dot,
    "ravel": _ravel,
}
_RULES |= dict.fromkeys(f"{_FOLDS} reverse rotate take drop".split(), _along)


def _by_rule(function: Function, given: Sequence[Value]) -> Value:
    name = function.__name__
    if name in ("identity", "value_of"):
        return given[0]
    if name in ("tally", "shape"):
        return function(np.broadcast_to(0, given[0].shape))
    rule = _scalar if getattr(function, "defers", False) else _RULES.get(name)
    if rule is None:
        raise Unbatchable
    result = array_of(rule(function, *given))
    if name in _EXACT and result.dtype.kind == "f":
        require(name not in _EXACT[-2:] and "f" in (_numbers(each).dtype.kind for each in given))
    return Batch(_numbers(Batch(result)))


class _Run(Replay):
    """One call of a defined function, for a number of cells."""

    def outcome(self, paths: list[Path], level: int = 0) -> Value:
        calls, tests, result = paths[0]
        for call in calls[len(self.results) : tests[level][0] if tests[level:] else None]:
            function, *given = map(self.value, call.parts)
            require(not call.options and not (call.is_python and Batch in map(type, given)))
            self.results.append(_applied(function, given, self.depth + 1))
        if not tests[level:]:
            return self.value(result)
        holds = np.asarray(
            test.array if type(test := self.value(tests[level][1])) is Batch else test
        )
        require(holds.dtype.kind == "b")
        if holds.any() != holds.all():
            return self._apart(holds)
        return self.outcome([n for n in paths if n.tests[level][2] == holds.any()], level + 1)

    def _apart(self, holds: Array) -> Batch:
        """The cells that pass a test, and those that fail it, each from the start."""
        sides, parts = (np.flatnonzero(holds), np.flatnonzero(~holds)), []
        for calls in sides:
            given = [Batch(n.array[..., calls]) if type(n) is Batch else n for n in self.arguments]
            parts.append(_numbers(_applied(self.function, given, self.depth)))
        require(parts[0].shape[:-1] == parts[1].shape[:-1])
        require(parts[0].dtype == parts[1].dtype or not self.depth)
        whole = np.empty((*parts[0].shape[:-1], len(holds)), np.result_type(*parts))
        for calls, part in zip(sides, parts, strict=True):
            whole[..., calls] = part
        return Batch(whole)


def _applied(function: Any, given: Sequence[Value], depth: int) -> Value:
    if isinstance(function, Either):
        function = function.monadic if len(given) == 1 else function.dyadic
    require(type(function) is FunctionType and not any(map(callable, given)))
    require(np.memmap not in map(type, given))  # each call might write to its file
    if function.__globals__.get("apl") is _RUNTIME:
        require(len(parameters(function) or ()) == len(given) and depth < _DEEPEST)
        require(paths := paths_of(function.__code__, _RUNTIME))
        return _Run(function, given, depth).outcome(paths)
    names = parameters(function)
    require(is_pure(function) and (names is None or len(names) == len(given)))
    if Batch not in map(type, given):
        return function(*given)
    if function is _RUNTIME.holds:
        require(not given[0].shape and given[0].array.dtype.kind == "i")
        return Batch(given[0].array != 0)
    return _by_rule(function, given)


def at_once(function: Function, arrays: list[Array], frame: Shape) -> Value | None:
    """Each array has the frame, and then the axes of a cell. `None` means that a loop is needed."""
    given, before = list[Value](), state.latest_error
    for array in arrays:
        cell = array.shape[len(frame) :]
        if array.dtype.kind not in "if" or not array.size:
            return None
        if any(array.strides[: len(frame)]):
            given.append(Batch(np.moveaxis(array.reshape(-1, *cell), 0, -1)))
        else:
            given.append(normal(array[(0,) * len(frame) + (...,)]))
    try:
        result = _applied(function, given, 0)
    except (Unbatchable, APLError, AttributeError):
        state.latest_error = before
        return None
    if type(result) is not Batch or len(frame + result.shape) > MAX_RANK:
        return None
    return normal(np.moveaxis(result.array, -1, 0).reshape(frame + result.shape))
