"""Making indices, and selecting by them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ..arguments import at_most_vector, axis_list, integers, non_negative
from ..errors import APLIndexError, LengthError, RankError, within_limits
from ..references import Namespace
from ..scalar.deferred import LARGE
from ..specialising import leave_quick_version
from ..values import (
    Array,
    Shape,
    Value,
    check_shape,
    enclosure,
    first_item,
    from_items,
    is_nested,
    is_short,
    is_simple_scalar,
    is_vector,
    items_of,
    normal,
    normalize,
    prototype,
    subarray,
    to_array,
)
from . import few
from .alike import stacked
from .positions import Positions
from .ranked import Ranked
from .structure import lengths

# One position at each level of nesting, from the outside in.
Path: TypeAlias = list[tuple[int, ...]]


def _index_vectors(coordinates: Array, shape: Shape) -> Value:
    """An array whose items are the rows of `coordinates`."""
    fill = np.zeros(coordinates.shape[1], np.int64)
    return from_items(list(coordinates), shape, fill)


@within_limits
def iota(y: Value, *, origin: int = 1) -> Value:
    """``⍳Y``: the first Y indices. For a shape, the index vector of each position.

    >>> iota(3), iota(3, origin=0)
    (array([1, 2, 3]), array([0, 1, 2]))
    """
    shape = lengths(y)
    if len(shape) == 1:
        return np.arange(origin, origin + shape[0])
    if 0 in shape:
        return _index_vectors(np.zeros((0, len(shape)), np.int64), shape)
    return _index_vectors(np.argwhere(np.ones(shape, np.bool_)) + origin, shape)


def coordinates(counts: Array) -> Array:
    """A row for each index that ``⍸`` gives, from 0."""
    if counts.dtype.kind == "b":
        return np.argwhere(counts)
    repeats = non_negative(counts := integers(counts)).reshape(-1)
    check_shape([int(repeats.sum(dtype=np.float64))])
    return np.repeat(np.argwhere(counts), repeats[repeats > 0], 0)


@within_limits
def where(y: Value, *, origin: int = 1) -> Value:
    """``⍸Y``: the index of each 1; a larger count repeats the index.

    >>> where([0, 1, 0, 2])
    array([2, 4, 4])
    """
    counts = to_array(y)
    if counts.dtype.kind == "i" and counts.size and np.bitwise_or.reduce(counts, None) == 1:
        counts = counts.astype(np.bool_)
    if counts.dtype.kind == "b" and counts.ndim == 1:
        if len(counts) < LARGE:
            return counts.nonzero()[0] + origin
        from ..fast.moving import compressed

        return compressed(counts, None, origin)
    found = coordinates(counts) + origin
    return found[:, 0] if counts.ndim == 1 else _index_vectors(found, (len(found),))


def _positions(indices: Value, length: int, origin: int) -> Array:
    """Indices along one axis, checked and counted from 0."""
    positions = np.asarray(integers(indices) - origin)
    if is_short(positions) and min(few := positions.tolist()) >= 0 and max(few) < length:
        return positions
    if positions.size and positions.view(np.uint64).max() >= length:
        wrong = int(positions[(positions < 0) | (positions >= length)][0]) + origin
        raise APLIndexError(f"index {wrong} on an axis of length {length}")
    return positions


def _item_at(array: Array, position: tuple[int, ...]) -> Value:
    return first_item(subarray(array, position))


def path_to(array: Array, steps: Value, origin: int) -> tuple[Path, Value]:
    """Follow a left argument of pick: the positions passed, and the item reached."""
    path: Path = []
    item: Value = array
    for step in items_of(at_most_vector(to_array(steps))):
        level, indices = to_array(item), at_most_vector(to_array(step))
        if indices.size != level.ndim:
            raise RankError(f"{indices.size} indices for an array of rank {level.ndim}")
        pairs = zip(items_of(indices), level.shape, strict=True)
        path.append(tuple(_one_position(index, length, origin) for index, length in pairs))
        item = _item_at(level, path[-1])
    return path, item if path else normal(array)


def _one_position(index: Value, length: int, origin: int) -> int:
    if type(index) is int and 0 <= index - origin < length:
        return index - origin
    positions = _positions(index, length, origin)
    if positions.ndim:
        raise RankError("an index in a path must be a scalar")
    return int(positions)


def _ravelled(array: Array, by_axis: Iterable[Value], origin: int) -> Array:
    flat = np.array(0)
    for indices, length in zip(by_axis, array.shape, strict=True):
        flat = np.asarray(flat * length + _positions(indices, length, origin))
    return flat


def _chosen(array: Array, choice: Array, origin: int) -> Array | None:
    """Ravel positions, if every item of `choice` is one full index of the array."""
    if array.ndim > 1 and choice.size and (alike := stacked(choice)) is not None:
        is_full = alike.shape[choice.ndim :] == (array.ndim,)
        return _ravelled(array, np.moveaxis(integers(alike), -1, 0), origin) if is_full else None
    rows = [to_array(item) for item in items_of(choice) or [prototype(choice)]]
    if array.ndim < 2 or any(row.shape != (array.ndim,) or is_nested(row) for row in rows):
        return None
    if choice.size == 0:
        return np.zeros(choice.shape, np.int64)
    columns = np.stack([integers(row) for row in rows], 1)
    return _ravelled(array, columns, origin).reshape(choice.shape)


def locate(array: Array, subscripts: Sequence[Value], origin: int) -> Array | None:
    """The ravel positions that subscripts select; `None` if they reach into items."""
    if len(subscripts) == 1 and type(given := subscripts[0]) is Positions:
        if len(given.columns) == array.ndim:
            return _ravelled(array, given.columns, origin)
    if len(subscripts) == 1 and subscripts[0] is not ...:
        only = to_array(subscripts[0])
        if is_nested(only):
            return _chosen(array, only, origin)
    if len(subscripts) != array.ndim:
        raise RankError(f"{len(subscripts)} indices for an array of rank {array.ndim}")
    by_axis = [
        np.arange(length) if subscript is ... else _positions(subscript, length, origin)
        for subscript, length in zip(subscripts, array.shape, strict=True)
    ]
    check_shape([length for positions in by_axis for length in positions.shape])
    flat = by_axis[0] if by_axis else np.array(0)
    for positions, length in zip(by_axis[1:], array.shape[1:], strict=True):
        flat = np.asarray(np.add.outer(flat * length, positions))
    return flat


def gather(array: Array, positions: Array) -> Value:
    """The items at ravel positions, in the shape of `positions`."""
    flat = array.reshape(-1) if array.ndim < 2 or array.flags.c_contiguous else array.flat
    return normal(flat[positions.reshape(-1)].reshape(positions.shape), array)


def line_of(matrix: Array, subscripts: Sequence[Value], origin: int) -> Array | None:
    """A view of ``M[i;]`` or ``M[;j]``, if that is what the subscripts choose of real numbers."""
    if matrix.ndim != 2 or len(subscripts) != 2 or matrix.dtype not in (np.int64, np.float64):
        return None
    row, column = subscripts
    lines, at = (matrix, row) if column is ... else (matrix.T, column if row is ... else None)
    return lines[at - origin] if type(at) is int and 0 <= at - origin < len(lines) else None


def block_of(array: Array, subscripts: Sequence[Value], origin: int) -> tuple[slice, ...] | None:
    """Slices for the subscripts of a large array, if each is elided or a run of indices."""
    if array.size < LARGE // 16 or len(subscripts) != array.ndim:
        return None
    key = []
    for subscript, length in zip(subscripts, array.shape, strict=True):
        if subscript is ...:
            key.append(slice(length))
            continue
        if (
            (indices := to_array(subscript)).dtype.kind != "i"
            or indices.ndim != 1
            or not len(indices)
        ):
            return None
        start, stop = indices.item(0) - origin, indices.item(-1) - origin + 1
        if not 0 <= start == stop - len(indices) or stop > length or (np.diff(indices) != 1).any():
            return None
        key.append(slice(start, stop))
    return tuple(key)


def enclosed_place(subscripts: tuple[Value, ...]) -> tuple[Value, ...]:
    """The integers in ``A[⊂i j]``; any other subscripts as they are."""
    if len(subscripts) == 1 and type(only := subscripts[0]) is np.ndarray and not only.ndim:
        if is_short(place := only.item()) and place.dtype.kind == "i":
            return tuple(place.tolist())
    return subscripts


def index(array: Value, *subscripts: Value, origin: int = 1) -> Value:
    """``A[I;J]``: the items at the given indices; ``...`` stands for an elided one.

    One nested subscript lists positions (choose) or paths into the items (reach).

    >>> index("abc", [3, 1])
    'ca'
    >>> index(np.array([[1, 2], [3, 4]]), ..., 2)
    array([2, 4])
    """
    if len(subscripts) == 1 and type(subscripts[0]) is float and subscripts[0].is_integer():
        subscripts = (int(subscripts[0]),) if abs(subscripts[0]) < 2**53 else subscripts
    if len(subscripts) == 1 and type(subscripts[0]) is int:
        at = subscripts[0] - origin
        if type(array) is np.ndarray and array.ndim == 1 and 0 <= at < len(array):
            if array.dtype.char in "ld":
                return array.item(at)
            if array.dtype.char == "?":
                return 1 if array.item(at) else 0
            if is_vector(array):
                return item if is_simple_scalar(item := array.item(at)) else enclosure(item)
        elif type(array) is str and len(array) > 1 and 0 <= at < len(array):
            return array[at]
    elif len(subscripts) == 1 and (is_vector(array) or (type(array) is str and len(array) > 1)):
        if (chosen := few.items_at(array, subscripts[0], origin)) is not None:
            return chosen
    elif type(array) is np.ndarray and array.ndim == 2 == len(place := enclosed_place(subscripts)):
        row, column = place
        if type(row) is int is type(column) and array.dtype.char in "ld":
            if 0 <= row - origin < len(array) and 0 <= column - origin < array.shape[1]:
                return array.item(row - origin, column - origin)
        if (line := line_of(array, subscripts, origin)) is not None and line.size < LARGE:
            return line.copy()
    if member := default_property(array):
        return member.read(array, subscripts, origin)
    if type(array) is Ranked and len(subscripts) == 1 and subscripts[0] is not ...:
        if (indices := to_array(subscripts[0])).dtype.kind in "if":
            return normal(array.at(_positions(indices, array.shape[0], origin)))
    return _index(to_array(array), subscripts, origin)


def _taken(array: Array, indices: Array, axis: int, origin: int) -> Array:
    check_shape(array.shape[:axis] + indices.shape + array.shape[axis + 1 :])
    if (
        array.ndim > 1
        and indices.ndim == 1
        and indices.size * array.size >= LARGE * array.shape[axis] > 0
    ):
        positions = _positions(indices, array.shape[axis], origin)
        if (np.diff(positions) == 1).all():
            return array[(slice(None),) * axis + (slice(positions[0], positions[-1] + 1),)]
    if (
        axis == 0
        and indices.size >= LARGE
        and array.dtype.kind != "O"
        and indices.dtype.kind in "bi"
    ):
        from ..fast.moving import gathered

        if (result := gathered(array, indices, origin)) is not None:
            return result
    return array[(slice(None),) * axis + (_positions(indices, array.shape[axis], origin), ...)]


def _by_axes(array: Array, subscripts: Sequence[Value], origin: int) -> Array | None:
    """Single indices first, since they cost nothing; `None` if a subscript is nested."""
    key: list[Any] = []
    lists: list[tuple[int, Array]] = []
    for subscript, length in zip(subscripts, array.shape, strict=True):
        if type(subscript) is int:
            key.append(_one_position(subscript, length, origin))
            continue
        if subscript is not ...:
            if (indices := to_array(subscript)).dtype.kind == "O":
                return None
            lists.append((sum(type(each) is slice for each in key), indices))
        key.append(slice(None))
    if len(lists) > 1 and any(each.ndim != 1 or len(each) < 16 for _, each in lists):
        return None
    result = subarray(array, key)
    if len(lists) > 1 and any(len(each) > result.shape[axis] for axis, each in lists):
        return None  # a step could be larger than the result
    for axis, indices in lists:
        result = _taken(result, indices, axis, origin)
    if lists:
        return result
    # A view would keep the whole array from being changed in place.
    return result.copy() if result.size < LARGE else result


@within_limits
def _index(array: Array, subscripts: Sequence[Value], origin: int) -> Value:
    if len(subscripts) == array.ndim and (found := _by_axes(array, subscripts, origin)) is not None:
        return normal(found, array)
    positions = locate(array, subscripts, origin)
    if positions is not None:
        return gather(array, positions)
    paths = to_array(subscripts[0])
    reached = [path_to(array, steps, origin)[1] for steps in items_of(paths)]
    return normal(from_items(reached, paths.shape, prototype(array)))


def default_property(array: Value) -> Any:
    """What indexing an instance reaches, if its class has a default property."""
    if not isinstance(array, Namespace):
        return None
    leave_quick_version()
    return array.__indexed__()


def materialise(y: Value) -> Value:
    """``⌷Y``: the array itself, or an instance's default property.

    >>> materialise([1, 2])
    array([1, 2])
    """
    return member.read(y) if (member := default_property(y)) else normalize(y)


@within_limits
def select(x: Value, y: Value, *, axis: Value = None, origin: int = 1) -> Value:
    """``X⌷Y``: index the leading axes, or those in `axis`, by the items of X.

    >>> select(2, np.array([[1, 2], [3, 4]]))
    array([3, 4])
    """
    if type(y) is np.ndarray and axis is None and y.ndim and y.dtype.char in "ld":
        places = [x] if type(x) is int else x.tolist() if is_short(x) else x
        if type(places) is list and len(places) == y.ndim and {int}.issuperset(map(type, places)):
            return index(y, *places, origin=origin)
    array, given = to_array(materialise(y)), items_of(at_most_vector(to_array(x)))
    axes = list(range(len(given))) if axis is None else axis_list(axis, array.ndim)
    if len(given) > array.ndim or len(given) != len(axes):
        raise LengthError(f"{len(given)} indices for an array of rank {array.ndim}")
    subscripts: list[Value] = [...] * array.ndim
    for number, indices in zip(axes, given, strict=True):
        subscripts[number] = integers(indices)
    return _index(array, subscripts, origin)


def pick(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``X⊃Y``: the item at index X. Each further item of X goes one level deeper.

    >>> pick(2, ["ab", "cd"]), pick([2, 1], ["ab", "cd"])
    ('cd', 'c')
    """
    if type(x) is int and type(y) is str and len(y) > 1 and 0 <= x - origin < len(y):
        return y[x - origin]
    array = to_array(y)
    if type(x) is int and array.ndim == 1 and 0 <= x - origin < len(array):
        if array.dtype.kind in "Oif":
            return array.item(x - origin)
    return path_to(array, x, origin)[1]
