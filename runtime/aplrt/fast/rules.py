"""What each primitive does to many arguments at once. A rule may raise `Unbatchable`."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arguments import booleans
from ..arrays import (
    algebra,
    indexing,
    matching,
    nesting,
    ordering,
    search,
    selection,
    structure,
    updating,
)
from ..arrays.assignment import unpacked_item
from ..calling import Function
from ..control import all_hold, any_holds, holds
from ..formatting import layout
from ..idioms import joining, selecting, sorting
from ..operators import products, reduction
from ..scalar import comparison
from ..system.characters import ucs
from ..values import Value, normal, to_array, vector
from . import (
    amending,
    grades,
    inner_products,
    numerals,
    ragged,
    records,
    searching,
    selections,
    solving,
    subscripts,
)
from .cells import UNSEEN, Cells, Ragged, computed, is_batch, require, scalar, shape_of, spread
from .totals import FUSED, along_axis, exact


def _first_axis(function: Function, *given: Value, axis: Value = 0) -> Cells:
    return along_axis(function, *given, axis=axis)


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


def _joined(function: Function, *parts: Value) -> Cells:
    first, shapes = next(filter(is_batch, parts)), list(map(shape_of, parts))
    require(max(map(len, shapes)) <= (function is not vector))
    columns = [
        spread(part, first.frame, shape or (1,)) for part, shape in zip(parts, shapes, strict=True)
    ]
    require(function is not vector or all(each.dtype.kind != "O" for each in columns))
    return first.like(joining.concatenate(*columns))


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


def _transposed(_: Function, y: Value) -> Cells:
    if isinstance(y, Ragged):
        return records.Transposed(y)
    require(len(shape_of(y)) == 2)
    return y.like(y.array.swapaxes(-1, -2))


def _match(function: Function, x: Value, y: Value, **options: Value) -> Cells:
    require(shape_of(x) == shape_of(y))
    same = _ravel(function, scalar(comparison.equal, x, y, **options))
    matches = along_axis(reduction.all, same).array
    return same.like((matches if function is matching.match else ~matches).astype(np.int64))


def _count(_: Function, x: Value, y: Value, **options: Value) -> Cells:
    return along_axis(reduction.sum, scalar(comparison.equal, x, y, **options))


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


def _item_by_item(function: Function, y: Value) -> Cells:
    require(y.array.dtype.kind != "O")
    return y.like(function(y.array))


def _enclosed(_: Function, y: Value) -> Cells:
    if type(y) is Cells:
        require(y.array.dtype.kind != "O")
        return y.like(nesting.enclose(y.array, axis=list(range(y.depth, y.array.ndim))))
    require(isinstance(y, Ragged) and y.values is not UNSEEN)
    parts = [normal(each) for each in y.groups.split(computed(y.values))]
    return Cells(to_array(vector(*parts)), 1)


Rule = Callable[..., Any]
RULES: dict[Function, Rule] = {
    **dict.fromkeys((*FUSED, reduction.product, reduction.cumsum, reduction.cumprod), along_axis),
    structure.reverse: along_axis,
    structure.rotate: _rotated,
    selecting.count_among: searching.count_among,
    selecting.count_leading: _count_leading,
    **dict.fromkeys((selection.replicate, selection.replicate_first), selections.compressed),
    **dict.fromkeys((selecting.first_along, selecting.last_along), subscripts.end_along),
    **dict.fromkeys((structure.reverse_first, structure.rotate_first), _first_axis),
    **dict.fromkeys((selection.take, selection.drop), subscripts.cut),
    **dict.fromkeys((structure.ravel, nesting.enlist), _ravel),
    **dict.fromkeys((nesting.first, selecting.last), subscripts.end),
    **dict.fromkeys((indexing.pick, indexing.select), subscripts.picked),
    **dict.fromkeys((search.member, search.index_of, ordering.interval_index), searching.looked_up),
    **dict.fromkeys((structure.catenate, joining.concatenate, vector), _joined),
    **dict.fromkeys(
        (sorting.sort, sorting.sort_cells, ordering.grade_up, ordering.grade_down), grades.ordered
    ),
    **dict.fromkeys((matching.match, matching.not_match), _match),
    **dict.fromkeys((holds, any_holds, all_hold), _truth),
    structure.tally: _tally,
    structure.shape: _shape,
    indexing.index: subscripts.indexed,
    indexing.iota: ragged.counted,
    structure.reshape: ragged.repeated,
    structure.transpose: _transposed,
    sorting.top_indices: grades.top_indices,
    sorting.top_items: grades.top_items,
    **dict.fromkeys((sorting.sorted_items, sorting.graded_items), grades.sorted_items),
    sorting.index_of_smallest: grades.extreme_place,
    sorting.index_of_largest: grades.extreme_place,
    search.unique: selections.distinct,
    unpacked_item: subscripts.unpacked,
    algebra.encode: _encode,
    algebra.decode: _decode,
    products.dot: inner_products.dot,
    selecting.count: _count,
    nesting.enclose: _enclosed,
    nesting.split: records.split,
    search.unique_mask: searching.unique_mask,
    search.find: searching.find,
    selecting.count_found: searching.count_found,
    **dict.fromkeys((search.without, search.intersection), selections.sifted),
    indexing.where: selections.where,
    **dict.fromkeys((selecting.indices_where, selecting.positions_where), selections.indices_where),
    **dict.fromkeys((algebra.matrix_divide, algebra.matrix_inverse), solving.matrix_divide),
    updating.update: amending.update,
    layout.format: numerals.formatted,
    ucs: _item_by_item,
}


@functools.cache
def takes(rule: Rule, option: str) -> bool:
    code = rule.__code__
    return (
        bool(code.co_flags & 0x08)
        or option in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    )
