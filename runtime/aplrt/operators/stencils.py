"""The stencil operator."""

from __future__ import annotations

import functools
import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arguments import integers
from ..arrays.nesting import assemble, fill_cell
from ..arrays.structure import right
from ..calling import (
    Derived,
    Function,
    as_dyadic,
    parameters,
    value_of,
)
from ..errors import DomainError, LengthError, RankError
from ..scalar.deferred import LARGE
from ..specialising import is_repeatable
from ..values import (
    Array,
    Shape,
    Value,
    check_shape,
    filled,
    normal,
    normalize,
    to_array,
)
from .mapping import fast_paths, map_no_cells

_MANY = 32  # from this many windows, the operand is tried on all of them at once


def window_sizes(windows: Value, shape: Shape) -> tuple[list[int], list[int]]:
    given = np.atleast_2d(integers(windows))
    if given.ndim > 2:
        raise RankError("the windows are given by a vector or a matrix")
    if not 1 <= len(given) <= 2 or given.shape[1] > len(shape):
        raise LengthError("the windows need a size, and perhaps a step, for each leading axis")
    if given.size == 0 or given.min() < 1:
        raise DomainError("window sizes and steps must be positive")
    sizes = given[0].tolist()
    if any(
        size >= 2 * length + 2 or not length for size, length in zip(sizes, shape, strict=False)
    ):
        raise DomainError("the window is too large for the array")
    return sizes, given[1].tolist() if len(given) == 2 else [1] * len(sizes)


def _padded(array: Array, shape: Shape, margins: list[int]) -> Array:
    if shape == array.shape and array.dtype.kind in "bif":
        return array
    check_shape(shape)
    inside = [slice(margin, margin + n) for margin, n in zip(margins, array.shape, strict=False)]
    is_real = array.dtype.kind in "bif"
    padded = np.empty(shape, array.dtype) if is_real else filled(shape, array)
    for axis, part in enumerate(inside if is_real else ()):  # new zeros would be new pages
        edges = padded.swapaxes(0, axis)
        edges[: part.start] = edges[part.stop :] = 0
    padded[tuple(inside)] = array
    return padded


def windows_of(array: Array, sizes: list[int], steps: list[int]) -> Array:
    """A view of the padded array: the windows' places, and then the axes of a window."""
    count, margins = len(sizes), [(size - 1) // 2 for size in sizes]
    grown = [n + 2 * margin for n, margin in zip(array.shape, margins, strict=False)]
    padded = _padded(array, (*grown, *array.shape[count:]), margins)
    view = sliding_window_view(padded, sizes, range(count))  # type: ignore[call-overload]
    view = np.moveaxis(view, range(-count, 0), range(count, 2 * count))
    return view[tuple(slice(None, None, step) for step in steps)]


def _as_large_mask(array: Array) -> Array | None:
    if array.size < LARGE or array.dtype.kind != "i" or np.bitwise_or.reduce(array.flat[:64]) & ~1:
        return None
    from ..fast.single_steps import as_mask

    return as_mask(array)


def ignores_left(function: Function) -> bool:
    """As ``{…⍵}``, ``f⍤⊢`` and ``(f ⊢)`` do."""
    if isinstance(function, Derived) and function.operator in ("", "⍤"):
        *outer, last = function.operands
        return len(outer) == 1 and callable(last) and as_dyadic(last) is right
    return parameters(function) == ("omega",)


def _stencil(function: Function, windows: Value, y: Value, compact: bool = False) -> Value:
    array = to_array(y)
    sizes, steps = window_sizes(windows, array.shape)
    count, margins = len(sizes), [(size - 1) // 2 for size in sizes]
    starts = [
        range(-margin, length + margin - size + 1, step)
        for length, margin, size, step in zip(array.shape, margins, sizes, steps, strict=False)
    ]
    frame, cell_shape = tuple(map(len, starts)), (*sizes, *array.shape[count:])
    given, function = function, as_dyadic(function)
    if 0 in frame:
        return map_no_cells(
            function, [np.zeros(count, np.int64), fill_cell(array, cell_shape)], frame
        )
    ignores_padding = ignores_left(given)
    is_ready = compact and array.dtype.kind == "b" and array.size >= LARGE
    if ignores_padding and (mask := array if is_ready else _as_large_mask(array)) is not None:
        on_bits = fast_paths().counts_in_bytes if compact else fast_paths().stencil_of_bits
        if (result := on_bits(given, windows_of(mask, sizes, steps), count)) is not None:
            return result
    view, is_many = windows_of(array, sizes, steps), math.prod(frame) >= _MANY
    if is_many and ignores_padding:
        if (result := fast_paths().stencil(given, view, count)) is not None:
            return result
    fills = []
    for along, length, size in zip(starts, array.shape, sizes, strict=False):
        at = np.arange(along.start, along.stop, along.step)
        fills.append(np.where(at < 0, -at, np.minimum(0, length - at - size)))

    def result_at(position: Shape) -> Value:
        padding = np.array([each[at] for each, at in zip(fills, position, strict=True)])
        return normalize(value_of(function(padding, normal(view[position], array))))

    if is_many and not ignores_padding and is_repeatable(given):
        if (result := fast_paths().padded_stencil(given, view, fills, result_at)) is not None:
            return result
    return normal(assemble(list(map(result_at, np.ndindex(frame))), frame))


def stencil(function: Function, windows: Value, *, compact: bool = False) -> Function:
    """``f⌺s``: apply the function to the window of size s around each item.

    Its left argument tells how much of the window is padding. `compact` is as for `formula`.

    >>> stencil(lambda padding, window: window.sum(), 3)([1, 2, 3])
    array([3, 6, 5])
    """
    return Derived("⌺", (function, windows), functools.partial(_stencil, compact=compact))
