"""Several small rotations of a large array, as views of one copy that wraps round at the ends."""

from __future__ import annotations

import numpy as np

from ..values import Array, Shape, Value, from_items, normal


def _within_base(array: Array, axis: int) -> tuple[Array, list[slice]]:
    """The array that holds this one, whole along the axis, and where. Failing that, itself."""
    base, whole = array.base, [slice(None)] * array.ndim
    if type(base) is not np.ndarray or not base.flags.c_contiguous or base.size > 2 * array.size:
        return array, whole
    if (base.dtype, base.strides) != (array.dtype, array.strides):
        return array, whole
    starts = np.unravel_index((array.ctypes.data - base.ctypes.data) // base.itemsize, base.shape)
    place = [slice(at, at + length) for at, length in zip(starts, array.shape, strict=True)]
    fits = all(each.stop <= length for each, length in zip(place, base.shape, strict=True))
    return (base, place) if fits and base.shape[axis] == array.shape[axis] else (array, whole)


def rotations(amounts: Array, arrays: Array, shape: Shape, axis: int) -> Value:
    """Each array rotated by its amount, along the first or last axis. `None` if they are unfit."""
    before, after = max(0, -int(amounts.min())), max(0, int(amounts.max()))
    if any(before + after > each.shape[axis] // 2 for each in arrays.flat):
        return None
    wrapped: dict[int, Array] = {}
    results, places = [], {id(each): _within_base(each, axis) for each in arrays.flat}
    for amount, array in np.broadcast(amounts, arrays):
        base, place = places[id(array)]
        length, start = base.shape[axis], before + int(amount)
        if id(base) not in wrapped:
            ends = base.take(range(length - before, length), axis), base.take(range(after), axis)
            wrapped[id(base)] = np.concatenate((ends[0], base, ends[1]), axis)
        place[axis] = slice(start, start + length)
        results.append(wrapped[id(base)][tuple(place)])
    return normal(from_items(results, shape))
