"""Many arguments of a function at once, and each primitive's rule for them.

Any other value is the same for every call. A rule raises `Unbatchable` where it does not apply.
"""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ..arguments import axis_number, booleans, integer_list, without_nan
from ..arrays import algebra, indexing, nesting, ordering, search, selection, structure
from ..calling import Function, is_pervasive
from ..control import all_hold, any_holds, holds
from ..idioms import joining, selecting
from ..operators import products, reduction
from ..operators.folds import ORDERED_SUM_LIMIT
from ..scalar import arithmetic, comparison
from ..scalar.deferred import LARGE, Deferred, leaf
from ..scalar.pervasion import finite, largest
from ..values import Array, Shape, Value, normal, to_array, vector
from .blocks import in_one_pass
from .groups import Groups


class Unbatchable(Exception):
    pass


def _computed(values: Array | Deferred) -> Array:
    if type(values) is not Deferred:
        return values  # type: ignore[return-value]
    result = values.operands[0] if values.kernel is None else in_one_pass(values)
    if result is None:
        raise Unbatchable
    return result


class Cells:
    """One cell for each call, under `depth` axes."""

    def __init__(self, values: Array | Deferred, depth: int) -> None:
        self.values, self.depth = values, depth
        self.frame, self.shape = values.shape[:depth], values.shape[depth:]

    @property
    def array(self) -> Array:
        array = self.values = _computed(self.values)
        return array

    def like(self, values: Value) -> Cells:
        return Cells(values if type(values) is Deferred else to_array(values), self.depth)


# The values of a `Ragged` whose lengths alone are known. No rule accepts them.
UNSEEN = np.empty(0, object)


class Ragged(NamedTuple):
    """Vectors of any lengths but 0."""

    values: Array | Deferred
    groups: Groups

    @property
    def numbers(self) -> Array:
        if (array := _computed(self.values)).ndim != 1 or array.dtype.kind not in "bif":
            raise Unbatchable
        return array


def require(condition: object) -> None:
    if not condition:
        raise Unbatchable


def is_batch(value: Value) -> bool:
    return isinstance(value, Cells | Ragged)


def shape_of(value: Value) -> Shape:
    require(not isinstance(value, Ragged))
    return value.shape if isinstance(value, Cells) else to_array(value).shape


def spread(value: Value, frame: Shape, shape: Shape) -> Array:
    """The value for every call, with a scalar extended to `shape`."""
    require(shape_of(value) in (shape, ()))
    if isinstance(value, Cells):
        return np.broadcast_to(
            value.array.reshape(frame + (value.shape or (1,) * len(shape))), frame + shape
        )
    return np.broadcast_to(to_array(value), frame + shape)


def _operand(value: Value, frame: Shape, shape: Shape) -> Value:
    if isinstance(value, Cells) and value.shape == shape:
        return value.values if type(value.values) is Deferred else leaf(value.array)
    return value if not (is_batch(value) or shape_of(value)) else leaf(spread(value, frame, shape))


def _ragged_operand(value: Value, groups: Groups) -> Value:
    if isinstance(value, Ragged):
        require(value.groups is groups and len(value.values.shape) == 1)
        return value.values if type(value.values) is Deferred else leaf(value.numbers)
    require(not shape_of(value))
    return leaf(groups.spread(value.array)) if isinstance(value, Cells) else value


def scalar(function: Function, *given: Value, **options: Value) -> Cells | Ragged:
    require(options.get("axis") is None)
    if ragged := next((each for each in given if isinstance(each, Ragged)), None):
        result = function(*(_ragged_operand(each, ragged.groups) for each in given), **options)
        require(type(result) is Deferred)
        return Ragged(result, ragged.groups)
    first, shape = next(filter(is_batch, given)), max(map(shape_of, given), key=len)
    require(0 not in shape)
    result = function(*(_operand(each, first.frame, shape) for each in given), **options)
    require(type(result) is Deferred)
    return first.like(result)


def _group_total(function: Function, y: Ragged) -> Cells:
    values = y.numbers
    if function is reduction.sum and values.dtype.kind == "f":
        return Cells(finite(y.groups.totals(values)), 1)
    if function is reduction.sum:
        require(largest(values) * len(values) < 2**53)
        return Cells(y.groups.totals(values).astype(np.int64), 1)
    extreme = {reduction.max: np.maximum, reduction.min: np.minimum}
    if values.dtype.kind == "b":
        extreme |= {reduction.any: np.maximum, reduction.all: np.minimum}
    require(function in extreme)
    return Cells(y.groups.extremes(extreme[function], without_nan(values)), 1)


def along_axis(function: Function, *given: Value, axis: Value = None, **options: Value) -> Cells:
    """For a function that works along one axis of its right argument."""
    *left, y = given
    if isinstance(y, Ragged) and not left and axis == 0 and len(y.values.shape) == 2:
        columns = (Ragged(each, y.groups) for each in _computed(y.values).T)
        require(0 < y.values.shape[1] <= 64 and y.values.shape[0] > ORDERED_SUM_LIMIT)
        return Cells(np.stack([_group_total(function, each).array for each in columns], 1), 1)
    if isinstance(y, Ragged) and not left and axis in (None, 0):
        return _group_total(function, y)
    require(isinstance(y, Cells) and y.shape and not any(map(is_batch, left)))
    require(not left or function in _REPLICATES or not shape_of(left[0]))
    along = y.depth + axis_number(axis, len(y.shape))
    is_small = y.values.shape[-1] * np.prod(y.values.shape[:-1]) < LARGE
    values = y.values if function in _FUSED and not is_small else y.array
    if function in (reduction.sum, reduction.product) and len(y.shape) == 1 and is_small:
        # Dyalog adds a vector from the left, and the rows of a matrix from the right.
        values = y.array[..., ::-1] if y.array.size <= ORDERED_SUM_LIMIT else values
    result = y.like(function(*left, values, axis=along, **options))
    return _exact(result)


def _exact(result: Cells) -> Cells:
    """If one call's integers overflowed, the others' became floats too."""
    array = result.array
    require(array.dtype.kind != "f" or not array.size or max(array.max(), -array.min()) < 2**53)
    return result


_FUSED = (reduction.sum, reduction.max, reduction.min, reduction.all, reduction.any)
_REPLICATES = (selection.replicate, selection.replicate_first)
_NAMED = {arithmetic.add: reduction.sum, arithmetic.multiply: reduction.product}
_NAMED |= {arithmetic.maximum: reduction.max, arithmetic.minimum: reduction.min}


def derived(function: Any, *given: Value) -> Cells:
    """Reduce or scan."""
    require(is_pervasive(operand := function.operands[0]))
    is_total = function.operator == "/" and len(given) == 1 and operand in _NAMED
    return along_axis(_NAMED[operand] if is_total else function, *given, **function.options)


def _first_axis(function: Function, *given: Value, axis: Value = 0) -> Cells:
    return along_axis(function, *given, axis=axis)


def _cut(function: Function, x: Value, y: Value) -> Cells:
    require(isinstance(y, Cells) and not is_batch(x) and 0 < len(integer_list(x)) <= len(y.shape))
    return y.like(function(x, y.array, axis=list(range(y.depth, y.depth + len(integer_list(x))))))


def _tally(_: Function, y: Value) -> Value:
    return Cells(y.groups.sizes, 1) if isinstance(y, Ragged) else (*y.shape, 1)[0]


def _shape(_: Function, y: Value) -> Value:
    if isinstance(y, Ragged):
        require(len(y.values.shape) == 1)
        return Cells(y.groups.sizes[:, np.newaxis], 1)
    return np.array(y.shape, np.int64)


def _ravel(_: Function, y: Value) -> Value:
    if isinstance(y, Ragged):
        return Ragged(y.numbers, y.groups)
    require(y.array.dtype.kind != "O")
    return y.like(y.array.reshape(*y.frame, -1))


def _end(function: Function, y: Value) -> Cells:
    if isinstance(y, Ragged):
        require(function is nesting.first)
        return Cells(y.numbers[y.groups.firsts], 1)
    require(y.array.dtype.kind != "O" and 0 not in y.shape)
    position = [0] * len(y.shape)
    position[-1:] = [0 if function is nesting.first else -1] * bool(position)
    return y.like(y.array[(..., *position)])


def _index(_: Function, array: Value, *subscripts: Value, origin: int = 1) -> Cells:
    require(subscripts and not any(map(is_batch, subscripts[1:])))
    require(
        all(
            each is ... or is_batch(each) or to_array(each).dtype.kind in "bif"
            for each in subscripts
        )
    )
    if isinstance(first := subscripts[0], Cells) and not is_batch(array):
        require(first.array.dtype.kind in "bif" and to_array(array).dtype.kind != "O")
        return first.like(indexing.index(array, first.array, *subscripts[1:], origin=origin))
    require(isinstance(array, Cells) and not is_batch(first) and array.array.dtype.kind != "O")
    return array.like(indexing.index(array.array, *[...] * array.depth, *subscripts, origin=origin))


def _pick(function: Function, x: Value, y: Value, origin: int = 1) -> Cells:
    require(not shape_of(x) and len(shape_of(y)) == 1)
    return _index(function, y, x, origin=origin)


def _looked_up(function: Function, x: Value, y: Value, **options: Value) -> Cells:
    sought, table = (x, y) if function is search.member else (y, x)
    if is_batch(table) and function is not ordering.interval_index:
        require(len(shape_of(table)) == 1 and not shape_of(sought))
        origin = options.pop("origin", 1)
        same = scalar(comparison.equal, table, sought, **options).array  # type: ignore[union-attr]
        places = np.where(is_found := same.any(-1), same.argmax(-1), same.shape[-1])
        return table.like(is_found if function is search.member else places + origin)
    require(isinstance(sought, Cells) and not is_batch(table) and len(shape_of(table)) == 1)
    given = (sought.array if each is sought else each for each in (x, y))
    return sought.like(function(*given, **options))


def _joined(function: Function, *parts: Value) -> Cells:
    first, shapes = next(filter(is_batch, parts)), list(map(shape_of, parts))
    require(max(map(len, shapes)) <= (function is not vector))
    columns = [
        spread(part, first.frame, shape or (1,)) for part, shape in zip(parts, shapes, strict=True)
    ]
    require(function is not vector or all(each.dtype.kind != "O" for each in columns))
    return first.like(joining.concatenate(*columns))


def _dot(_: Function, x: Value, y: Value) -> Value:
    require(len(shape_of(x)) == 1 and shape_of(x) == shape_of(y))
    if is_batch(x) and is_batch(y):
        if x.array.size > ORDERED_SUM_LIMIT and x.array.dtype.kind == y.array.dtype.kind == "f":
            return x.like(finite(np.einsum("...i,...i", x.array, y.array)))
        return along_axis(reduction.sum, scalar(arithmetic.multiply, x, y))
    cells, weights = (x, y) if is_batch(x) else (y, x)
    require(cells.array.dtype.kind in "bif" and to_array(weights).dtype.kind in "bif")
    return _exact(cells.like(products.dot(cells.array, weights)))


def inner(combine: Function, pair: Function, x: Value, y: Value) -> Value:
    if (combine, pair) == (arithmetic.add, arithmetic.multiply):
        return _dot(products.dot, x, y)
    require(len(shape_of(x)) == 1 and shape_of(x) == shape_of(y) and getattr(pair, "defers", False))
    return derived(reduction.reduce(combine), scalar(pair, x, y))


def at_rank(function: Function, rank: Value, *given: Value) -> Cells | Ragged:
    """A scalar function between one cell and each cell of a larger array."""
    short, long = sorted(map(shape_of, given), key=len) if len(given) == 2 else ((), ())
    require(getattr(function, "defers", False) and type(rank) is int and 0 < rank == len(short))
    require(long[len(long) - rank :] == short)
    first, added = next(filter(is_batch, given)), (1,) * (len(long) - rank)

    def widened(value: Value) -> Value:
        if shape_of(value) == long:
            return value
        if not is_batch(value):
            return np.broadcast_to(to_array(value), long)
        cells = value.array.reshape(first.frame + added + short)
        return first.like(np.broadcast_to(cells, first.frame + long))

    return scalar(function, *map(widened, given))


def _decode(_: Function, x: Value, y: Value) -> Cells:
    if is_batch(x):
        require(not shape_of(x) and not is_batch(y) and len(shape_of(y)) == 1)
        return _exact(x.like(algebra.decode(x.array[..., np.newaxis], y)))
    require(len(shape_of(x)) <= 1 == len(shape_of(y)))
    return _exact(y.like(algebra.decode(x, np.moveaxis(y.array, -1, 0))))


def _ordered(function: Function, y: Value, origin: int = 1) -> Cells:
    require(len(shape_of(y)) == 1 and y.array.dtype.kind in "bif")
    array = without_nan(y.array)
    return y.like(
        np.sort(array) if function is selecting.sort else np.argsort(array, kind="stable") + origin
    )


def _count(_: Function, x: Value, y: Value, **options: Value) -> Cells:
    return along_axis(reduction.sum, scalar(comparison.equal, x, y, **options))


def _truth(_: Function, y: Value) -> Cells:
    require(shape_of(y) in ((), (1,)))
    return y.like(booleans(y.array.reshape(y.frame)))


def _enclosed(_: Function, y: Value) -> Cells:
    require(isinstance(y, Ragged) and y.values is not UNSEEN)
    parts = [normal(each) for each in y.groups.split(_computed(y.values))]
    return Cells(to_array(vector(*parts)), 1)


Rule = Callable[..., Any]
RULES: dict[Function, Rule] = {
    **dict.fromkeys((*_FUSED, reduction.product, reduction.cumsum, reduction.cumprod), along_axis),
    **dict.fromkeys((structure.reverse, structure.rotate, selection.replicate), along_axis),
    **dict.fromkeys((selecting.first_along, selecting.last_along), along_axis),
    **dict.fromkeys(
        (structure.reverse_first, structure.rotate_first, selection.replicate_first), _first_axis
    ),
    **dict.fromkeys((selection.take, selection.drop), _cut),
    **dict.fromkeys((structure.ravel, nesting.enlist), _ravel),
    **dict.fromkeys((nesting.first, selecting.last), _end),
    **dict.fromkeys((indexing.pick, indexing.select), _pick),
    **dict.fromkeys((search.member, search.index_of, ordering.interval_index), _looked_up),
    **dict.fromkeys((structure.catenate, joining.concatenate, vector), _joined),
    **dict.fromkeys((selecting.sort, ordering.grade_up), _ordered),
    **dict.fromkeys((holds, any_holds, all_hold), _truth),
    **dict.fromkeys((structure.same, structure.right), lambda _, *given: given[-1]),
    structure.left: lambda _, x, y: x,
    structure.tally: _tally,
    structure.shape: _shape,
    indexing.index: _index,
    algebra.decode: _decode,
    products.dot: _dot,
    selecting.count: _count,
    nesting.enclose: _enclosed,
}


@functools.cache
def takes(rule: Rule, option: str) -> bool:
    code = rule.__code__
    return (
        bool(code.co_flags & 0x08)
        or option in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    )
