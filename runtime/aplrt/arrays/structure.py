"""Primitives that reshape, join and turn arrays."""

from __future__ import annotations

import math

import numpy as np

from ..arguments import (
    axis_list,
    axis_number,
    integer_list,
    integers,
    new_axis,
)
from ..errors import DomainError, LengthError, RankError, within_limits
from ..scalar.pervasion import largest
from ..values import (
    Array,
    CharVector,
    Value,
    check_shape,
    common_dtype,
    filled,
    is_vector,
    normal,
    normalize,
    shape_text,
    text,
    to_array,
)
from . import few
from .ranked import Ranked
from .stores import with_one_more


def same(y: Value) -> Value:
    """``⊢Y``, ``⊣Y`` and ``⌷Y``: the argument itself.

    >>> same([1, 2])
    array([1, 2])
    """
    return normalize(y)


def left(x: Value, y: Value) -> Value:
    """``X⊣Y``: the left argument.

    >>> left(1, 2)
    1
    """
    normalize(y)
    return normalize(x)


def right(x: Value, y: Value) -> Value:
    """``X⊢Y``: the right argument.

    >>> right(1, 2)
    2
    """
    normalize(x)
    return normalize(y)


def shape(y: Value) -> Value:
    """``⍴Y``: the length of each axis.

    >>> shape("abc")
    array([3])
    """
    return np.array((y if type(y) is Ranked else to_array(y)).shape, np.int64)


def tally(y: Value) -> int:
    """``≢Y``: the length of the first axis; 1 for a scalar.

    >>> tally("abc"), tally(7)
    (3, 1)
    """
    if type(y) in (str, CharVector) or (type(y) is np.ndarray and y.ndim and y.dtype.char in "?ld"):
        return len(y)
    lengths = (y if type(y) is Ranked else to_array(y)).shape
    return lengths[0] if lengths else 1


def lengths(x: Value) -> tuple[int, ...]:
    """A shape given as an argument."""
    if type(x) is int and 0 <= x < 2**30:
        return (x,)
    wanted = integer_list(x)
    if min(wanted, default=0) < 0:
        raise DomainError("a length cannot be negative")
    check_shape(wanted)
    return tuple(wanted)


@within_limits
def reshape(x: Value, y: Value) -> Value:
    """``X⍴Y``: the items of Y, repeated as needed, in shape X.

    >>> reshape([2, 2], [1, 2, 3])
    array([[1, 2],
           [3, 1]])
    """
    if type(y) is str and len(y) == 1 and type(x) is int and 0 <= x < 2**30:
        return text(y * x)
    source, wanted = to_array(y), lengths(x)
    if source.size == 0:
        return normal(filled(wanted, source), source)
    count, flat = math.prod(wanted), source.reshape(-1)
    if flat.size == 1 and flat.dtype.kind in "bif":
        return normal(
            flat.repeat(count).reshape(wanted) if count < 1024 else np.full(wanted, flat[0])
        )
    if count > flat.size:
        flat = np.tile(flat, -(-count // flat.size))
    return normal(flat[:count].reshape(wanted), source)


@within_limits
def ravel(y: Value, *, axis: Value = None) -> Value:
    """``,Y``: the items as a vector. `axis` merges only those axes; a fraction adds one.

    >>> ravel(5)
    array([5])
    """
    array = to_array(y)
    old = array.shape
    if axis is None:
        return normal(array.reshape(-1))
    if (position := new_axis(axis)) is not None:
        if not 0 <= position <= array.ndim:
            raise RankError("invalid axis")
        start = stop = position
    elif axes := axis_list(axis, array.ndim):
        start, stop = axes[0], axes[-1] + 1
        if axes != list(range(start, stop)):
            raise RankError("the axes must be adjacent and ascending")
    else:
        start = stop = array.ndim
    wanted = (*old[:start], math.prod(old[start:stop]), *old[stop:])
    check_shape(wanted)
    return normal(array.reshape(wanted))


@within_limits
def table(y: Value) -> Value:
    """``⍪Y``: a matrix with one row for each major cell.

    >>> table([1, 2])
    array([[1],
           [2]])
    """
    array = to_array(y)
    return normal(array.reshape(tally(array), math.prod(array.shape[1:])))


def _mismatch(x: Array, y: Array) -> str:
    return f"shapes {shape_text(x.shape)} and {shape_text(y.shape)}"


def _with_axis(part: Array, other: Array, axis: int) -> Array:
    """One argument of a catenation, raised to the rank of the result."""
    if part.ndim == 0:
        shape = (*other.shape[:axis], 1, *other.shape[axis + 1 :])
        is_few = 0 < other.size < 1024  # so that copying costs less than making a view
        return (
            part.repeat(math.prod(shape)).reshape(shape) if is_few else np.broadcast_to(part, shape)
        )
    return part[(*[slice(None)] * axis, np.newaxis)] if part.ndim < other.ndim else part


def _laminate(x: Array, y: Array, position: int) -> Value:
    if not 0 <= position <= max(x.ndim, y.ndim):
        raise RankError("invalid axis")
    if x.ndim and y.ndim and x.shape != y.shape:
        raise (LengthError if x.ndim == y.ndim else RankError)(_mismatch(x, y))
    check_shape((2, *(x.shape or y.shape)))
    return normal(np.stack(np.broadcast_arrays(*common_dtype([x, y])), position), x)


@within_limits
def catenate(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X,Y``: join along the last axis, or `axis`. A fraction joins along a new one.

    >>> catenate("ab", "c")
    'abc'
    """
    if isinstance(x, str) and isinstance(y, str) and axis is None:
        return text(x + y)
    if axis is None:
        if (whole := with_one_more(x, y)) is not None:
            return whole
        if (whole := few.joined((x, y))) is not None:
            return whole
    second, first = to_array(y), to_array(x)
    if axis is None and first.ndim <= 1 >= second.ndim:
        if first.dtype.kind in "bif" and second.dtype.kind in "bif":
            if first.size and second.size:
                return np.concatenate((first, second), None)
            return (second if second.size else first).reshape(-1)
    if (position := new_axis(axis)) is not None:
        return _laminate(first, second, position)
    along = axis_number(axis, max(first.ndim, second.ndim))
    if first.ndim and second.ndim and abs(first.ndim - second.ndim) > 1:
        raise RankError(_mismatch(first, second))
    head, tail = _with_axis(first, second, along), _with_axis(second, first, along)
    if any(
        a != b for n, (a, b) in enumerate(zip(head.shape, tail.shape, strict=True)) if n != along
    ):
        raise LengthError(_mismatch(first, second))
    if tail.shape[along] == 0:
        return normal(head[...], first)
    if head.shape[along] == 0:
        return normal(tail[...], second)
    is_real = head.dtype.kind in "bif" and tail.dtype.kind in "bif"  # which NumPy converts itself
    return normal(
        np.concatenate([head, tail] if is_real else common_dtype([head, tail]), along), first
    )


def catenate_first(x: Value, y: Value, *, axis: Value = 0) -> Value:
    """``X⍪Y``: join along the first axis.

    >>> catenate_first(table([1]), 2)
    array([[1],
           [2]])
    """
    if type(axis) is int and not axis and (whole := few.stacked(x, y)) is not None:
        return whole
    return catenate(x, y, axis=axis)


def reverse(y: Value, *, axis: Value = None) -> Value:
    """``⌽Y``: reverse along the last axis, or `axis`.

    >>> reverse("abc")
    'cba'
    """
    if type(y) is str and axis is None:
        return y[::-1]
    array = to_array(y)
    if array.ndim == 1 and axis is None:
        return normal(array[::-1])
    along = axis_number(axis, array.ndim)
    return normal(array[(slice(None),) * along + (slice(None, None, -1),)] if array.ndim else array)


def reverse_first(y: Value, *, axis: Value = 0) -> Value:
    """``⊖Y``: reverse along the first axis.

    >>> reverse_first(table([1, 2]))
    array([[2],
           [1]])
    """
    return reverse(y, axis=axis)


def _short_rows_rotated(array: Array, count: int) -> Array:
    """NumPy copies short rows slowly. So all is shifted, and the columns that wrap are mended."""
    result, length = np.empty_like(array), array.shape[-1]
    flat, moved = array.reshape(-1), result.reshape(-1)
    if 2 * count <= length:
        moved[: flat.size - count], wrapped = flat[count:], range(length - count, length)
    else:
        moved[length - count :], wrapped = flat[: count - length], range(length - count)
    for column in wrapped:
        result[..., column] = array[..., (column + count) % length]
    return result


@within_limits
def rotate(x: Value, y: Value, *, axis: Value = None) -> Value:
    """``X⌽Y``: move X items from the front to the back, along the last axis or `axis`.

    >>> rotate(1, "abc")
    'bca'
    """
    if type(x) is int and abs(x) < 2**62 and axis is None:
        if type(y) is str and y:
            return y[(at := x % len(y)) :] + y[:at]
        if is_vector(y) and len(y):
            return normal(np.concatenate((y[(at := x % len(y)) :], y[:at])))
    array, amounts = to_array(y), integers(x)
    if largest(amounts) >= 2**63 - 512:
        raise DomainError("the rotation is too large")
    along = axis_number(axis, array.ndim)
    others = array.shape[:along] + array.shape[along + 1 :]
    if amounts.size != 1 and amounts.shape != others:
        error = LengthError if amounts.ndim == len(others) else RankError
        raise error(_mismatch(amounts, array))
    if array.size <= 1:
        return normal(array[...])
    length = array.shape[along]
    if amounts.size == 1:
        before, at = (slice(None),) * along, amounts.item() % length
        if along == array.ndim - 1 and length <= 8 < array.size // 64 and array.flags.c_contiguous:
            return normal(_short_rows_rotated(array, at))
        halves = array[(*before, slice(at, None))], array[(*before, slice(at))]
        return normal(np.concatenate(halves, along))
    positions = (amounts[..., None] % length + np.arange(length)) % length
    return normal(np.take_along_axis(array, np.moveaxis(positions, -1, along), along))


def rotate_first(x: Value, y: Value, *, axis: Value = 0) -> Value:
    """``X⊖Y``: rotate along the first axis.

    >>> rotate_first(1, table([1, 2]))
    array([[2],
           [1]])
    """
    return rotate(x, y, axis=axis)


def transpose(y: Value) -> Value:
    """``⍉Y``: reverse the order of the axes.

    >>> transpose(table([1, 2]))
    array([[1, 2]])
    """
    return normal(to_array(y).T)


@within_limits
def reorder_axes(x: Value, y: Value, *, origin: int = 1) -> Value:
    """``X⍉Y``: move axis n of Y to position X[n]. Axes sent to one place give a diagonal.

    >>> reorder_axes([1, 1], reshape([2, 2], [1, 2, 3, 4]))
    array([1, 4])
    """
    array = to_array(y)
    places = [place - origin for place in integer_list(x)]
    if len(places) != array.ndim:
        raise LengthError("the left argument needs one item for each axis")
    rank = len(set(places))
    if set(places) != set(range(rank)):
        raise DomainError("the left argument must name every axis of the result")
    if rank == array.ndim:
        return normal(array.transpose(np.argsort(places)))
    sizes = list(zip(places, array.shape, strict=True))
    wanted = [min(size for place, size in sizes if place == axis) for axis in range(rank)]
    grid = np.indices(wanted, sparse=True)
    return normal(array[tuple(grid[place] for place in places)], array)
