"""Many short vectors of real numbers, laid end to end so that one call serves them all.

Each function gives `None` to leave its arguments to the general path.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..values import Array, Shape, Value, characters, check_shape, code_points, filled
from .blocks import attempted
from .groups import Runs

_LONG = 256  # vectors of this length repay a call each


def end_to_end(items: list[Value]) -> tuple[Array, Array] | None:
    """The numbers and the lengths, if all the items are vectors of one type."""
    if type(items[0]) is not np.ndarray or items[0].ndim != 1 or items[0].dtype.char not in "?ld":
        return None
    try:
        lengths = np.fromiter(map(len, items), np.int64, len(items))
        if not 0 < lengths.mean() < _LONG:
            return None
        return np.concatenate(items, dtype=items[0].dtype, casting="no"), lengths
    except (TypeError, ValueError):  # an item of another type or rank
        return None


def texts_end_to_end(items: list[Value]) -> tuple[Array, Array] | None:
    """The characters and the lengths, if all the items are text, and short on the whole."""
    try:
        whole = "".join(items)
    except TypeError:
        return None
    if not 0 < len(whole) < _LONG // 8 * len(items):
        return None
    return characters(whole), np.fromiter(map(len, items), np.int64, len(items))


def padded(items: Array, lengths: Array, frame: Shape) -> Array:
    check_shape(shape := (*frame, int(lengths.max()), *items.shape[1:]))
    result = filled(shape, items)
    is_used = np.arange(shape[len(frame)]) < lengths.reshape(*frame, 1)
    if items.dtype.kind == "U":  # NumPy moves integers more quickly
        code_points(result)[is_used] = code_points(items)
    else:
        result[is_used] = items
    return result


def sortable_rows(items: list[Value]) -> Array | None:
    """A row of integers for each vector, which sorts as the vector does."""
    if (found := end_to_end(items)) is None:
        return None
    numbers, lengths = found
    if lengths.max() > 8 * lengths.mean() or np.isnan(numbers).any():
        return None
    # The padding, 0, comes before any number.
    if numbers.dtype.kind == "i" and int(numbers.max()) - int(low := numbers.min()) < 2**62:
        return padded(numbers - low + 1, lengths, lengths.shape)
    return padded(np.unique(numbers, return_inverse=True)[1] + 1, lengths, lengths.shape)


def pervaded(on_simple: Callable[[list[Array]], Value], arrays: list[Array]) -> Array | None:
    """A scalar function, where each side has vectors of the same lengths or simple numbers."""
    shape = arrays[0].shape or arrays[-1].shape
    nested = {
        at: end_to_end(each.ravel().tolist()) if each.shape == shape else None
        for at, each in enumerate(arrays)
        if each.dtype.kind not in "bif"
    }
    flat = {at: found for at, found in nested.items() if found is not None}
    if not flat or len(flat) < len(nested):
        return None
    lengths, *others = (each for _, each in flat.values())
    if not all(np.array_equal(lengths, each) for each in others):
        return None
    sides = [
        flat[at][0] if at in flat else np.repeat(each, lengths) if each.ndim else each
        for at, each in enumerate(arrays)
    ]
    if (result := attempted(lambda: on_simple(sides))) is None:
        return None
    # One vector's overflow or complex result must not change the type of the others.
    if result.dtype.kind == "c" or (result.dtype.kind == "f" and np.abs(result).max() >= 2**53):
        return None
    return Runs(lengths).as_items(result, shape)
