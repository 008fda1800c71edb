"""Primitives that add, remove or measure levels of nesting."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..arguments import (
    at_most_vector,
    axis_list,
    axis_number,
    integer_list,
    integers,
    new_axis,
    non_negative,
)
from ..errors import APLIndexError, LengthError, RankError, within_limits
from ..references import ObjectRepresentation
from ..values import (
    NESTED,
    Array,
    CharVector,
    Shape,
    Value,
    blank,
    characters,
    check_shape,
    common_dtype,
    enclosure,
    filled,
    first_item,
    from_items,
    is_nested,
    is_short,
    is_simple_scalar,
    items_of,
    normal,
    normalize,
    prototype,
    string_of,
    texts,
    to_array,
)
from .alike import joined_vectors, stacked, table_of
from .text import kept_runs

_MANY = 16  # from this many, vectors are padded together


def cells_of(array: Array, frame_rank: int) -> list[Value]:
    """The cells under the first `frame_rank` axes, in ravel order and normal form."""
    if frame_rank == array.ndim:
        items = items_of(array)
        return [enclose(item) for item in items] if array.dtype.kind == "O" else items
    cells = array.reshape(math.prod(array.shape[:frame_rank]), *array.shape[frame_rank:])
    if array.dtype.kind in "bif":
        return list(cells)
    if array.dtype.kind == "U" and cells.ndim == 2 and (width := cells.shape[1]) > 1:
        string = string_of(cells)
        return [string[at : at + width] for at in range(0, len(string), width)]
    return [normal(cell, array) for cell in cells]


def fill_cell(array: Array, shape: Shape) -> Value:
    return normal(filled(shape, array), array)


def enclose(y: Value, *, axis: Value = None) -> Value:
    """``⊂Y``: a scalar that holds Y. With `axis`, an array of the cells along those axes.

    >>> enclose("abc").shape
    ()
    """
    if axis is None and type(y) is str:
        return y if len(y) == 1 else enclosure(y)
    return enclosure(y) if axis is None and is_short(y) else _enclosed(y, axis)


@within_limits
def _enclosed(y: Value, axis: Value) -> Value:
    if axis is None:
        item = normalize(y)
        return item if is_simple_scalar(item) else enclosure(item)
    array = to_array(y)
    inner = axis_list(axis, array.ndim)
    outer = [number for number in range(array.ndim) if number not in inner]
    moved = array.transpose(outer + inner)
    frame = moved.shape[: len(outer)]
    fill = fill_cell(array, moved.shape[len(outer) :]) if 0 in frame else 0
    return normal(from_items(cells_of(moved, len(outer)), frame, fill))


def nest(y: Value) -> Value:
    """``⊆Y``: enclose Y unless it is nested already.

    >>> nest("abc").item()
    'abc'
    """
    return normalize(y) if is_nested(to_array(y)) else enclose(y)


def split(y: Value, *, axis: Value = None) -> Value:
    """``↓Y``: enclose the vectors along the last axis, or `axis`: a matrix into its rows.

    >>> split(np.array([["a", "b"], ["c", "d"]])).tolist()
    ['ab', 'cd']
    """
    array = to_array(y)
    along = axis_number(axis, array.ndim)
    return enclose(array, axis=along) if array.ndim else enclose(array)


def first(y: Value) -> Value:
    """``⊃Y``: the first item, or the prototype of an empty array.

    >>> first(["ab", "cd"])
    'ab'
    """
    if type(y) in (str, CharVector) and y:
        return y[0]
    return first_item(to_array(y))


def assemble(cells: list[Value], frame: Shape) -> Array:
    """One array from cells in normal form, each padded with its own fill to the largest."""
    if all(map(is_simple_scalar, cells)):
        return from_items(cells, frame)
    if len(cells) >= _MANY:
        from ..fast import vectors

        if found := vectors.end_to_end(cells) or vectors.texts_end_to_end(cells):
            return vectors.padded(*found, frame)
    if set(map(type, cells)) <= {str, CharVector} and (width := max(map(len, cells))):
        check_shape((*frame, width))
        return characters("".join([cell.ljust(width) for cell in cells])).reshape(*frame, width)
    arrays = [to_array(cell) for cell in cells]
    rank = max(array.ndim for array in arrays)
    arrays = [array.reshape((1,) * (rank - array.ndim) + array.shape) for array in arrays]
    cell_shape = tuple(map(max, zip(*{array.shape for array in arrays}, strict=True)))
    check_shape(frame + cell_shape)
    if 0 in cell_shape:
        return to_array(normal(filled(frame + cell_shape, arrays[0]), arrays[0]))
    padded = common_dtype(_padded(array, cell_shape) for array in arrays)
    return np.stack(padded).reshape(frame + cell_shape)


def _padded(array: Array, shape: Shape) -> Array:
    if array.shape == shape:
        return array
    result = filled(shape, array)
    result[tuple(map(slice, array.shape))] = array
    return result


def assemble_empty(cell: Value, frame: Shape) -> Value:
    """The result for an empty frame, whose cells would each look like `cell`."""
    model = to_array(cell)
    return normal(filled(frame + model.shape, model), model)


def _item_axes(axis: Value, frame_rank: int, rank: int) -> list[int]:
    """Where ``↑[K]`` puts the axes of the items."""
    count = rank - frame_rank
    start = new_axis(axis)
    places = integer_list(axis) if start is None else [start]
    if len(places) == 1:
        if not 0 <= places[0] <= frame_rank:
            raise APLIndexError("invalid axis")
        return list(range(places[0], places[0] + count))
    if len(places) != count:
        raise LengthError("one position is needed for each axis of the items")
    if len(set(places)) != count or not all(0 <= place < rank for place in places):
        raise APLIndexError("invalid axis")
    return places


@within_limits
def mix(y: Value, *, axis: Value = None) -> Value:
    """``↑Y``: trade a level of nesting for more axes, padding short items: rows into a matrix.

    >>> mix([[1, 2], [3]])
    array([[1, 2],
           [3, 0]])
    """
    array = to_array(y)
    if array.dtype.kind != "O":
        result = array
    elif array.size:
        alike = stacked(array)
        alike = table_of(array) if alike is None else alike
        result = assemble(items_of(array), array.shape) if alike is None else alike
    else:
        result = to_array(assemble_empty(prototype(array), array.shape))
    if axis is not None:
        places = _item_axes(axis, array.ndim, result.ndim)
        result = np.moveaxis(result, range(array.ndim, result.ndim), places)
    return normal(result)


@within_limits
def stack(*cells: Value) -> Value:
    """``[A ⋄ B]``: an array with these major cells, padded to fit. A scalar counts as a vector.

    >>> stack([1, 2], 3)
    array([[1, 2],
           [3, 0]])
    """
    return normal(
        assemble([normal(np.atleast_1d(to_array(cell))) for cell in cells], (len(cells),))
    )


def _collect_simple(array: Array, parts: list[Array]) -> None:
    if array.dtype.kind != "O":
        parts.append(array.reshape(-1))
    elif array.size == 0:
        parts.append(to_array(enlist(prototype(array)))[:0])
    elif not is_nested(array):
        parts.append(array.reshape(-1))
    else:
        for item in array.flat:
            _collect_simple(to_array(item), parts)


@within_limits
def enlist(y: Value) -> Value:
    """``∊Y``: every number and character, at any depth, as one simple vector.

    >>> enlist([1, [2, [3, 4]]])
    array([1, 2, 3, 4])
    """
    if (joined := joined_vectors(to_array(y))) is not None:
        return joined
    parts: list[Array] = []
    _collect_simple(to_array(y), parts)
    parts = [part for part in parts if part.size] or parts[:1]
    return normal(np.concatenate(common_dtype(parts)), parts[0])


@within_limits
def type_of(y: Value) -> Value:
    """``∊Y`` when ``⎕ML`` is 0: Y with 0 for each number and a blank for each character.

    >>> type_of([5, "ab"]).tolist()
    [0, '  ']
    """
    return blank(normalize(y))


def _signed_depth(item: Value) -> int:
    if is_simple_scalar(item):
        return int(isinstance(item, ObjectRepresentation))
    if isinstance(item, str) or item.dtype.kind != "O":
        return 1
    depths = {_signed_depth(inner) for inner in items_of(item) or [prototype(item)]}
    deepest = 1 + max(map(abs, depths))
    return deepest if len(depths) == 1 and min(depths) >= 0 else -deepest


@within_limits
def depth(y: Value, *, migration: int = 1) -> int:
    """``≡Y``: the levels of nesting; negative if uneven, unless `migration` is 2 or more.

    >>> depth(1), depth([1, 2]), depth([1, [2, 3]])
    (0, 1, -2)
    """
    if type(y) is int or type(y) is float:
        return 0
    levels = _signed_depth(normalize(y))
    return abs(levels) if migration >= 2 else levels


def _pieces(vector: Array, starts: list[int], stops: list[int]) -> Array:
    source = string_of(vector) if vector.dtype.kind == "U" else vector
    pieces: list[Any] = [source[start:stop] for start, stop in zip(starts, stops, strict=True)]
    if vector.dtype.kind in "Oc":
        return from_items([normal(piece, vector) for piece in pieces])
    return texts(pieces) if isinstance(source, str) else np.fromiter(pieces, NESTED, len(pieces))


def _divided(x: Value, y: Value, axis: Value) -> tuple[Array, Array, int]:
    array, marks = to_array(y), to_array(x)
    if array.ndim == 0:
        array = array.reshape(1)
    along = axis_number(axis, array.ndim)
    if marks.ndim == 0:
        marks = np.broadcast_to(marks, array.shape[along])
    marks = at_most_vector(marks)
    is_mask = marks.dtype.kind == "b"
    return marks.view(np.int8) if is_mask else non_negative(integers(marks)), array, along


@within_limits
def partitioned_enclose(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X⊂Y``: cut Y into pieces; X gives the number of pieces that start at each item.

    >>> partitioned_enclose([1, 0, 1, 0], "abcd").tolist()
    ['ab', 'cd']
    """
    marks, array, along = _divided(x, y, axis)
    length = array.shape[along]
    if marks.size > length + 1:
        raise LengthError(f"{marks.size} marks for {length} items")
    check_shape([int(marks.sum(dtype=np.float64))])
    starts = np.repeat(np.arange(marks.size), marks).tolist()
    if array.ndim == 1 and starts:
        return _pieces(array, starts, [*starts[1:], length])
    before = (slice(None),) * along
    pieces = [
        normal(array[(*before, slice(start, stop))], array)
        for start, stop in zip(starts, [*starts[1:], length], strict=False)
    ]
    return from_items(pieces, fill=normal(array[(*before, slice(0))], array))


@within_limits
def partition(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X⊆Y``: cut Y where X rises, leaving out the items where X is 0.

    >>> partition([1, 1, 0, 1, 1], "ab cd").tolist()
    ['ab', 'cd']
    """
    if axis is None and type(x) is np.ndarray and (kept := kept_runs(y, x)) is not None:
        return kept
    if to_array(y).ndim == 0:
        raise RankError("a scalar cannot be partitioned")
    marks, array, along = _divided(x, y, axis)
    length = array.shape[along]
    if marks.size == 1:
        marks = np.broadcast_to(marks, length)
    if marks.size != length:
        raise LengthError(f"{marks.size} marks for {length} items")
    rises = np.diff(marks, prepend=np.int8(0)) > 0
    starts = np.flatnonzero(rises)
    stops = (
        np.flatnonzero(np.append(rises[1:] | (marks[1:] == 0), True)[:length] & (marks != 0)) + 1
    )
    if array.ndim == 1 and starts.size:
        return _pieces(array, starts.tolist(), stops.tolist())
    bounds = list(zip(starts.tolist(), stops.tolist(), strict=True))
    moved = np.moveaxis(array, along, -1)
    rows = moved.reshape(math.prod(moved.shape[:-1]), length)
    pieces = [normal(row[start:stop]) for row in rows for start, stop in bounds]
    result = from_items(pieces, (*moved.shape[:-1], len(bounds)), fill_cell(array, (0,)))
    return np.moveaxis(result, -1, along)
