"""What each primitive does to many arguments at once. A rule may raise `Unbatchable`."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arguments import booleans, integer_list, integers, without_nan
from ..arrays import algebra, indexing, matching, nesting, ordering, search, selection, structure
from ..arrays.assignment import unpacked_item
from ..calling import Function
from ..control import all_hold, any_holds, holds
from ..idioms import joining, selecting, sorting
from ..operators import products, reduction
from ..operators.folds import ORDERED_SUM_LIMIT
from ..scalar import arithmetic, comparison
from ..scalar.pervasion import finite, largest
from ..values import Value, normal, to_array, vector
from . import ragged, selections
from .cells import UNSEEN, Cells, Ragged, computed, is_batch, require, scalar, shape_of, spread
from .groups import Runs
from .texts import Texts
from .totals import FUSED, along_axis, derived, exact


def _first_axis(function: Function, *given: Value, axis: Value = 0) -> Cells:
    return along_axis(function, *given, axis=axis)


def _cut(function: Function, x: Value, y: Value) -> Cells:
    require(isinstance(y, Cells) and not is_batch(x) and 0 < len(integer_list(x)) <= len(y.shape))
    return y.like(function(x, y.array, axis=list(range(y.depth, y.depth + len(integer_list(x))))))


def _tally(_: Function, y: Value) -> Value:
    y.check()
    return Cells(y.groups.sizes, 1) if isinstance(y, Ragged) else (*y.shape, 1)[0]


def _shape(_: Function, y: Value) -> Value:
    y.check()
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
        return Cells(y.numbers[y.groups.firsts if function is nesting.first else y.groups.lasts], 1)
    require(y.array.dtype.kind != "O" and 0 not in y.shape)
    position = [0] * len(y.shape)
    position[-1:] = [0 if function is nesting.first else -1] * bool(position)
    return y.like(y.array[(..., *position)])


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


def _index(_: Function, array: Value, *subscripts: Value, origin: int = 1) -> Cells | Ragged:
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
        require(first.array.dtype.kind in "bif" and to_array(array).dtype.kind != "O")
        return first.like(indexing.index(array, first.array, *subscripts[1:], origin=origin))
    require(isinstance(array, Cells) and not is_batch(first) and array.array.dtype.kind != "O")
    return array.like(indexing.index(array.array, *[...] * array.depth, *subscripts, origin=origin))


def _pick(function: Function, x: Value, y: Value, origin: int = 1) -> Value:
    require(not shape_of(x) and (isinstance(y, Ragged) or len(shape_of(y)) == 1))
    if function is indexing.pick and not is_batch(y) and (labels := Texts.of(to_array(y))):
        places = integers(x.array).ravel() - origin
        require(places.min() >= 0)
        return Texts(list(map(labels.strings.__getitem__, places.tolist())), x.frame, is_given=True)
    return _index(function, y, x, origin=origin)


def _looked_up(function: Function, x: Value, y: Value, **options: Value) -> Cells | Ragged:
    sought, table = (x, y) if function is search.member else (y, x)
    if isinstance(sought, Ragged) and not is_batch(table) and len(shape_of(table)) == 1:
        given = (sought.numbers if each is sought else each for each in (x, y))
        return Ragged(function(*given, **options), sought.groups)
    if isinstance(table, Ragged) and function is search.member and shape_of(sought) == ():
        return along_axis(reduction.any, scalar(comparison.equal, table, sought, **options))
    if is_batch(table) and function is not ordering.interval_index:
        require(len(shape_of(table)) == 1 and not shape_of(sought))
        origin = options.pop("origin", 1)
        same = scalar(comparison.equal, table, sought, **options).array  # type: ignore[union-attr]
        first = same.argmax(-1)  # `any` is slow on short rows
        places = np.where(is_found := (first > 0) | same[..., 0], first, same.shape[-1])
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


def _matrix_products(x: Value, y: Value) -> Cells:
    first, shapes = next(filter(is_batch, (x, y))), (shape_of(x), shape_of(y))
    require(set(map(len, shapes)) <= {1, 2} and shapes[0][-1] == shapes[1][0] > 0)
    left, right = (each.array if is_batch(each) else to_array(each) for each in (x, y))
    require(set(kinds := left.dtype.kind + right.dtype.kind) <= set("bif"))
    require("f" in kinds or largest(left) * largest(right) * shapes[1][0] < 2**53)
    left = left if len(shapes[0]) == 2 else left[..., np.newaxis, :]
    right = right if len(shapes[1]) == 2 else right[..., np.newaxis]
    with np.errstate(all="ignore"):
        found = np.matmul(left, right, dtype=np.float64 if "f" in kinds else np.int64)
    return first.like(finite(found).reshape(first.frame + shapes[0][:-1] + shapes[1][1:]))


def _dot(_: Function, x: Value, y: Value) -> Value:
    if isinstance(x, Ragged) and isinstance(y, Ragged):
        return along_axis(reduction.sum, scalar(arithmetic.multiply, x, y))
    if 2 in (len(shape_of(x)), len(shape_of(y))):
        return _matrix_products(x, y)
    require(len(shape_of(x)) == 1 and shape_of(x) == shape_of(y))
    if is_batch(x) and is_batch(y):
        if x.array.size > ORDERED_SUM_LIMIT and x.array.dtype.kind == y.array.dtype.kind == "f":
            return x.like(finite(np.einsum("...i,...i", x.array, y.array)))
        return along_axis(reduction.sum, scalar(arithmetic.multiply, x, y))
    cells, weights = (x, y) if is_batch(x) else (y, x)
    require(cells.array.dtype.kind in "bif" and to_array(weights).dtype.kind in "bif")
    return exact(cells.like(products.dot(cells.array, weights)))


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
        return exact(x.like(algebra.decode(x.array[..., np.newaxis], y)))
    require(len(shape_of(x)) <= 1 == len(shape_of(y)))
    return exact(y.like(algebra.decode(x, np.moveaxis(y.array, -1, 0))))


def _encode(_: Function, x: Value, y: Value) -> Cells:
    require(not is_batch(x) and len(shape_of(x)) == 1 and to_array(x).dtype.kind == "i")
    require(y.array.dtype.kind in "bi")
    return exact(y.like(np.moveaxis(algebra.encode(x, y.array), 0, y.depth)))


def _ordered(
    function: Function, y: Value, origin: int = 1, descending: bool = False, lazily: bool = False
) -> Cells:
    require(len(shape_of(y)) == 1 and y.array.dtype.kind in "bif")
    array = without_nan(y.array)
    if function is sorting.sort:
        return y.like(np.sort(array)[..., :: -1 if descending else 1])
    if function is ordering.grade_down:  # equal items keep their order
        order = np.argsort(array[..., ::-1], kind="stable")[..., ::-1]
        return y.like(array.shape[-1] - 1 + origin - order)
    return y.like(np.argsort(array, kind="stable") + origin)


def _extreme_place(function: Function, y: Value, origin: int = 1) -> Cells:
    require(len(shape_of(y)) == 1 and y.array.dtype.kind in "bif")
    find = np.argmin if function is sorting.index_of_smallest else np.argmax
    return y.like(find(without_nan(y.array), -1) + origin)


def _top(_: Function, x: Value, y: Value, origin: int = 1, descending: bool = False) -> Cells:
    grade = ordering.grade_down if descending else ordering.grade_up
    return _cut(selection.take, x, _ordered(grade, y, origin))


def _top_items(_: Function, x: Value, y: Value, descending: bool = False) -> Cells:
    return _cut(selection.take, x, _ordered(sorting.sort, y, descending=descending))


def _sorted_items(function: Function, x: Value, y: Value, origin: int = 1) -> Value:
    return _index(function, _ordered(sorting.sort, y), x, origin=origin)


def _transposed(_: Function, y: Value) -> Cells:
    require(len(shape_of(y)) == 2)
    return y.like(y.array.swapaxes(-1, -2))


def _match(function: Function, x: Value, y: Value, **options: Value) -> Cells:
    require(shape_of(x) == shape_of(y))
    same = _ravel(function, scalar(comparison.equal, x, y, **options))
    matches = along_axis(reduction.all, same).array
    return same.like((matches if function is matching.match else ~matches).astype(np.int64))


def _unpacked(_: Function, y: Value, count: int, at: int) -> Value:
    require(shape_of(y) == (count,))
    return _index(indexing.index, y, at + 1)


def _count(_: Function, x: Value, y: Value, **options: Value) -> Cells:
    return along_axis(reduction.sum, scalar(comparison.equal, x, y, **options))


def _count_among(_: Function, x: Value, y: Value, **options: Value) -> Cells:
    return along_axis(reduction.sum, _looked_up(search.member, x, y, **options))


def _count_leading(_: Function, y: Value) -> Cells:
    require(type(y) is Cells and y.shape and 0 not in y.shape)
    bits = booleans(y.array)
    return y.like(np.where(bits.all(-1), bits.shape[-1], bits.argmin(-1)))


def _rotated(function: Function, x: Value, y: Value, axis: Value = None) -> Cells:
    if not is_batch(x):
        return along_axis(function, x, y, axis=axis)
    require(axis is None and shape_of(x) == () and len(shape := shape_of(y)) == 1)
    return x.like(function(x.array, spread(y, x.frame, shape)))


def _truth(_: Function, y: Value) -> Cells:
    require(shape_of(y) in ((), (1,)))
    return y.like(booleans(y.array.reshape(y.frame)))


def _enclosed(_: Function, y: Value) -> Cells:
    require(isinstance(y, Ragged) and y.values is not UNSEEN)
    parts = [normal(each) for each in y.groups.split(computed(y.values))]
    return Cells(to_array(vector(*parts)), 1)


Rule = Callable[..., Any]
RULES: dict[Function, Rule] = {
    **dict.fromkeys((*FUSED, reduction.product, reduction.cumsum, reduction.cumprod), along_axis),
    structure.reverse: along_axis,
    structure.rotate: _rotated,
    selecting.count_among: _count_among,
    selecting.count_leading: _count_leading,
    **dict.fromkeys((selection.replicate, selection.replicate_first), selections.compressed),
    **dict.fromkeys((selecting.first_along, selecting.last_along), along_axis),
    **dict.fromkeys((structure.reverse_first, structure.rotate_first), _first_axis),
    **dict.fromkeys((selection.take, selection.drop), _cut),
    **dict.fromkeys((structure.ravel, nesting.enlist), _ravel),
    **dict.fromkeys((nesting.first, selecting.last), _end),
    **dict.fromkeys((indexing.pick, indexing.select), _pick),
    **dict.fromkeys((search.member, search.index_of, ordering.interval_index), _looked_up),
    **dict.fromkeys((structure.catenate, joining.concatenate, vector), _joined),
    **dict.fromkeys((sorting.sort, ordering.grade_up, ordering.grade_down), _ordered),
    **dict.fromkeys((matching.match, matching.not_match), _match),
    **dict.fromkeys((holds, any_holds, all_hold), _truth),
    structure.tally: _tally,
    structure.shape: _shape,
    indexing.index: _index,
    indexing.iota: ragged.counted,
    structure.transpose: _transposed,
    sorting.top_indices: _top,
    sorting.top_items: _top_items,
    **dict.fromkeys((sorting.sorted_items, sorting.graded_items), _sorted_items),
    sorting.index_of_smallest: _extreme_place,
    sorting.index_of_largest: _extreme_place,
    search.unique: selections.distinct,
    unpacked_item: _unpacked,
    algebra.encode: _encode,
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
