"""Primitives that keep, repeat or pad cells along an axis."""

from __future__ import annotations

import numpy as np

from ..arguments import at_most_vector, axis_list, axis_number, integer_list, integers
from ..errors import LengthError, RankError, within_limits
from ..scalar.deferred import LARGE
from ..values import (
    Array,
    CharVector,
    Value,
    ascii_codes,
    check_shape,
    filled,
    is_short,
    is_vector,
    normal,
    subarray,
    text,
    to_array,
)


def _counts_by_axis(x: Value, y: Value, axis: Value) -> tuple[Array, dict[int, int]]:
    array, counts = to_array(y), integer_list(x)
    if axis is not None:
        axes = axis_list(axis, array.ndim)
        if len(axes) != len(counts):
            raise LengthError("one count is needed for each axis")
        return array, dict(zip(axes, counts, strict=True))
    if array.ndim == 0:
        check_shape((1,) * len(counts))
        array = array.reshape((1,) * len(counts))
    if len(counts) > array.ndim:
        raise RankError("there are more counts than axes")
    return array, dict(enumerate(counts))


def _is_count_of_vector(x: Value, y: Value, axis: Value) -> bool:
    return type(x) is int and axis is None and (type(y) in (str, CharVector) or is_vector(y))


def _sliced(vector: Value, part: slice) -> Value:
    return text(vector[part]) if isinstance(vector, str) else normal(vector[part], vector)


@within_limits
def take(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X↑Y``: the first X cells along each axis (the last, if negative), padded as needed.

    >>> take(3, [7, 8]), take(-2, "abc")
    (array([7, 8, 0]), 'bc')
    """
    if _is_count_of_vector(x, y, axis) and abs(x) <= len(y):
        return _sliced(y, slice(x, None) if x < 0 else slice(x))
    if type(y) is str and type(x) is int and abs(x) < 2**30 and axis is None:
        return text(y.rjust(-x) if x < 0 else y.ljust(x))
    array, counts = _counts_by_axis(x, y, axis)
    wanted = list(array.shape)
    window = [slice(None)] * array.ndim
    for number, count in counts.items():
        wanted[number] = abs(count)
        window[number] = slice(count, None) if count < 0 else slice(count)
    kept = subarray(array, window)
    if list(kept.shape) == wanted:
        return normal(kept, array)
    result = filled(tuple(wanted), array)
    for number, count in counts.items():
        size = kept.shape[number]
        window[number] = slice(-count - size, None) if count < 0 else slice(size)
    result[tuple(window)] = kept
    return normal(result, array)


@within_limits
def drop(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X↓Y``: all but the first X cells along each axis (the last, if negative).

    >>> drop(1, "abc"), drop(-1, "abc")
    ('bc', 'ab')
    """
    if _is_count_of_vector(x, y, axis) and abs(x) < 2**62:
        return _sliced(y, slice(x) if x < 0 else slice(x, None))
    array, counts = _counts_by_axis(x, y, axis)
    window = [slice(None)] * array.ndim
    for number, count in counts.items():
        window[number] = slice(count) if count < 0 else slice(count, None)
    return normal(subarray(array, window), array)


def _resized(array: Array, axis: int, length: int) -> tuple[int, ...]:
    return (*array.shape[:axis], length, *array.shape[axis + 1 :])


def _along(y: Value, axis: Value) -> tuple[Array, int]:
    array = np.atleast_1d(to_array(y))
    return array, axis_number(axis, array.ndim)


def _spread(array: Array, axis: int, sources: Array, counts: Array) -> Value:
    """Cell `sources[n]`, `counts[n]` times over; a source of ¯1 gives fill."""
    check_shape(_resized(array, axis, int(np.abs(counts, dtype=np.float64).sum())))
    padded = np.concatenate([array, filled(_resized(array, axis, 1), array)], axis)
    return normal(padded.take(np.repeat(sources, counts), axis), array)


def _compressed(mask: Array, vector: Array) -> Array:
    if len(mask) < LARGE or vector.dtype.kind == "O":
        return vector.compress(mask)
    from ..fast.moving import compressed

    return compressed(mask, vector)


@within_limits
def replicate(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X/Y``: each item X times, along the last axis or `axis`. A Boolean X filters.

    >>> replicate([1, 0, 2], "abc")
    'acc'
    """
    if type(x) is int and 0 <= x <= 1 and axis is None:
        if type(y) is str:
            return text(y * x)
        if type(y) is float or (type(y) is int and abs(y) < 2**62) or is_short(y):
            return np.array(y, ndmin=1)[: None if x else 0]
    is_mask = type(x) is np.ndarray and x.dtype.kind == "b" and axis is None
    if is_mask and is_short(y) and x.shape == y.shape:
        return y[x]
    if is_mask and (codes := ascii_codes(y)) is not None and x.shape == codes.shape:
        return text(_compressed(x, codes).tobytes().decode())
    (array, along), counts = _along(y, axis), at_most_vector(to_array(x))
    length = array.shape[along]
    if counts.dtype.kind == "b" and counts.size == length:
        return normal(
            array.compress(counts, along) if array.ndim > 1 else _compressed(counts, array), array
        )
    counts = integers(counts)
    if counts.size in (1, length) and (bits := int(np.bitwise_or.reduce(counts))) >= 0:
        if bits == 1 and counts.size == length:
            return replicate(counts.astype(np.bool_), array, axis=along)
        total = counts.sum(dtype=np.float64) * (length if counts.size == 1 else 1)
        check_shape(_resized(array, along, int(total)))
        if not array.size:  # NumPy would still count through the repeats
            total = sum(counts.reshape(-1).tolist()) * (length if counts.size == 1 else 1)
            return normal(np.empty(_resized(array, along, total), array.dtype), array)
        return normal(array.repeat(counts, along), array)
    if counts.size == 1:
        counts = np.broadcast_to(counts, length)
    if length == 1:
        sources = np.where(counts < 0, -1, 0)
    elif counts.size == length:
        sources = np.where(counts < 0, -1, np.arange(length))
    elif np.count_nonzero(counts >= 0) == length:  # negative counts insert fill between cells
        sources = np.where(counts < 0, -1, np.cumsum(counts >= 0) - 1)
    else:
        raise LengthError(f"{counts.size} counts for {length} items")
    return _spread(array, along, sources, np.abs(counts))


def replicate_first(x: Value, y: Value, *, axis: Value = 0) -> Value:
    """``X⌿Y``: replicate along the first axis.

    >>> replicate_first([0, 1], np.array([[1, 2], [3, 4]]))
    array([[3, 4]])
    """
    return replicate(x, y, axis=axis)


@within_limits
def expand(x: Value, y: Value, *, axis: Value = None) -> Value:
    r"""``X\Y``: the next item for each positive count in X, and fill for the others.

    >>> expand([1, 0, 1], "ab")
    'a b'
    """
    (array, along), mask = _along(y, axis), at_most_vector(to_array(x))
    if mask.dtype.kind == "b" and np.count_nonzero(mask) == array.shape[along] and array.size:
        result = filled(_resized(array, along, len(mask)), array)
        result[(slice(None),) * along + (mask,)] = array
        return normal(result)
    counts = integers(mask)
    length, positive = array.shape[along], counts > 0
    if length != 1 and np.count_nonzero(positive) != length:
        raise LengthError(f"{np.count_nonzero(positive)} places for {length} items")
    sources = np.where(positive, 0 if length == 1 else np.cumsum(positive) - 1, -1)
    return _spread(array, along, sources, np.maximum(1, np.abs(counts)))


def expand_first(x: Value, y: Value, *, axis: Value = 0) -> Value:
    """``X⍀Y``: expand along the first axis.

    >>> expand_first([0, 1], np.array([[1, 2]]))
    array([[0, 0],
           [1, 2]])
    """
    return expand(x, y, axis=axis)
