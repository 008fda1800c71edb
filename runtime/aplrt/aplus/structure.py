"""Primitives that measure, reshape and turn arrays. They work along the first axis."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import structure as common
from ..errors import within_limits
from ..values import Array, Value, shape_text
from .errors import error, require
from .values import (
    NULL,
    alike,
    array_of,
    checked_shape,
    family,
    filled,
    normal,
    normalize,
    one_whole,
    wholes,
)


def shape(y: Value) -> Value:
    """``⍴y``: the length of each axis."""
    return np.array((y if isinstance(y, np.memmap) else array_of(y)).shape, np.int64)


def tally(y: Value) -> int:
    """``#y``: the number of items along the first axis; 1 for a scalar."""
    return (*(y if isinstance(y, np.memmap) else array_of(y)).shape, 1)[0]


def _lengths(array: Array) -> tuple[int, ...]:
    require(array.min(initial=0) >= 0, "domain", "a length cannot be negative")
    return checked_shape(array.reshape(-1).tolist())


@within_limits
def iota(y: Value) -> Value:
    """``⍳y``: the numbers from 0, in an array of shape y."""
    require((array := wholes(y)).ndim <= 1, "rank")
    return normal(np.arange(math.prod(wanted := _lengths(array))).reshape(wanted))


@within_limits
def reshape(x: Value, y: Value) -> Value:
    """``x⍴y``: the elements of y, repeated as needed, in shape x."""
    array, wanted = array_of(y), _lengths(wholes(x))
    if not array.size or 0 in wanted:
        return normal(filled(wanted, array))
    count = math.prod(wanted)
    return normal(np.tile(array.reshape(-1), -(-count // array.size))[:count].reshape(wanted))


def ravel(y: Value) -> Value:
    """``,y``: the elements as a vector."""
    return normal(array_of(y).reshape(-1))


def item_ravel(y: Value) -> Value:
    """``!y``: the first two axes made one."""
    require((array := array_of(y)).ndim >= 2, "rank")
    return normal(array.reshape(array.shape[0] * array.shape[1], *array.shape[2:]))


@within_limits
def restructure(x: Value, y: Value) -> Value:
    """``x!y``: the items in groups of x; if x is negative, in each window of that many."""
    size, array = one_whole(x), array_of(y)
    require(array.ndim or size == 1, "rank")
    checked_shape((1, *array.shape))
    if not array.ndim:
        return normal(array.reshape(1))
    require(len(array) % size == 0 if size > 0 else -size <= len(array) + 1, "length")
    if size > 0:
        return normal(array.reshape(checked_shape((len(array) // size, size, *array.shape[1:]))))
    if not 0 < -size <= len(array):
        return normal(np.empty((len(array) + size + 1, -size, *array.shape[1:]), array.dtype))
    return normal(np.moveaxis(sliding_window_view(array, -size, 0), -1, 1).copy())


def _mismatch(x: Array, y: Array) -> str:
    return f"shapes {shape_text(x.shape)} and {shape_text(y.shape)}"


def as_items(part: Array, other: Array) -> Array:
    """One side of a catenation, with the rank of the result."""
    if not part.ndim:
        return np.broadcast_to(part, (1, *other.shape[1:]))
    if other.ndim and abs(part.ndim - other.ndim) > 1:
        raise error("rank", _mismatch(part, other))
    return part[np.newaxis] if part.ndim < other.ndim else part


@within_limits
def catenate(x: Value, y: Value) -> Value:
    """``x,y``: the items of x, and then those of y."""
    left, right = array_of(x), array_of(y)
    left, right = (left, right) if family(left) == family(right) else alike([left, right])
    head, tail = as_items(left, right), as_items(right, left)
    if head.shape[1:] != tail.shape[1:]:
        raise error("length", _mismatch(left, right))
    return normal(np.concatenate((head, tail)))


@within_limits
def laminate(x: Value, y: Value) -> Value:
    """``x~y``: an array whose two items are x and y."""
    left, right = alike([array_of(x), array_of(y)])
    if left.ndim and right.ndim:
        require(
            left.shape == right.shape,
            "length" if left.ndim == right.ndim else "rank",
            _mismatch(left, right),
        )
    checked_shape((2, *(left.shape or right.shape)))
    return normal(np.stack(np.broadcast_arrays(left, right)))


def reverse(y: Value) -> Value:
    """``⌽y``: the items in the opposite order."""
    return normal(array[::-1] if (array := array_of(y)).ndim else array)


@within_limits
def rotate(x: Value, y: Value) -> Value:
    """``x⌽y``: x items moved from the front to the back; x may have a count for each column."""
    amounts, array = wholes(x), array_of(y)
    if not array.ndim:
        return normal(array)
    if amounts.size != 1:
        require(amounts.ndim == array.ndim - 1, "rank", _mismatch(amounts, array))
        require(amounts.shape == array.shape[1:], "length", _mismatch(amounts, array))
    if not array.size:
        return normal(array)
    if amounts.size == 1:
        return normal(np.roll(array, -amounts.item() % len(array), 0))
    positions = np.add.outer(np.arange(len(array)), amounts % len(array)) % len(array)
    return normal(np.take_along_axis(array, positions, 0))


def transpose(y: Value) -> Value:
    """``⍉y``: the axes in the opposite order."""
    return normal(array_of(y).T)


def reorder_axes(x: Value, y: Value) -> Value:
    """``x⍉y``: axis n of y moved to position x[n]. Axes sent to one place give a diagonal."""
    places, array = wholes(x), array_of(y)
    require(places.ndim <= 1 and places.size == array.ndim, "rank")
    positions = common.reorder_axes(places, np.arange(array.size).reshape(array.shape), origin=0)
    return normal(array.reshape(-1)[np.asarray(positions), ...])


@within_limits
def take(x: Value, y: Value) -> Value:
    """``x↑y``: the first x items (the last, if x is negative), padded as needed."""
    count, array = one_whole(x), np.atleast_1d(array_of(y))
    if (lack := abs(count) - len(array)) <= 0:
        return normal(array[count:] if count < 0 else array[:count])
    parts = array, filled((lack, *array.shape[1:]), array)
    return normal(np.concatenate(parts[:: 1 if count > 0 else -1]))


def drop(x: Value, y: Value) -> Value:
    """``x↓y``: all but the first x items (the last, if x is negative)."""
    count, array = one_whole(x), np.atleast_1d(array_of(y))
    return normal(array[:count] if count < 0 else array[count:])


@within_limits
def replicate(x: Value, y: Value) -> Value:
    """``x/y``: each item x times."""
    counts, array = wholes(x), np.atleast_1d(array_of(y))
    require(counts.min(initial=0) >= 0, "domain", "a count cannot be negative")
    require(counts.ndim <= 1 or counts.size == 1, "rank")
    if len(array) == 1 and counts.size != 1:
        array = np.broadcast_to(array, (counts.size, *array.shape[1:]))
    require(
        counts.size in (1, len(array)), "length", f"{counts.size} counts for {len(array)} items"
    )
    if counts.size == len(array) and array.size and counts.max() <= 1:
        return normal(array.compress(counts.reshape(-1) != 0, 0))
    length = sum(counts.reshape(-1).tolist()) if not array.size else int(counts.sum(dtype=float))
    checked_shape(shape := (length * (len(array) if counts.size == 1 else 1), *array.shape[1:]))
    if not array.size:  # NumPy would still count through the repeats
        return normal(array.reshape(shape))
    return normal(array.repeat(counts.reshape(-1), 0))


@within_limits
def expand(x: Value, y: Value) -> Value:
    r"""``x\y``: the next item for each 1 in x, and fill for each 0."""
    marks, array = wholes(x), np.atleast_1d(array_of(y))
    require(not (marks & ~1).any(), "domain", "only 0 and 1 are allowed")
    require(marks.ndim <= 1, "rank")
    require(len(array) in (1, marks.sum()), "length")
    result = filled((marks.size, *array.shape[1:]), array)
    result[marks.reshape(-1) == 1] = array
    return normal(result)


def left(x: Value, y: Value) -> Value:
    """``x⊣y``: the left argument."""
    array_of(y)
    return normalize(x)


def null(y: Value) -> Value:
    """``⊣y``: the Null."""
    return left(NULL, y)
