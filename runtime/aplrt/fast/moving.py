"""Copying items about, in blocks and on several threads."""

from __future__ import annotations

import functools
import itertools
import math
from typing import Any

import numpy as np

from ..threads import in_blocks
from ..values import Array
from .blocks import BLOCK


def gathered(array: Array, indices: Array, origin: int) -> Array | None:
    """The major cells at these indices; `None` if one is out of range."""
    flat, array = indices.reshape(-1), np.ascontiguousarray(array)
    result = np.empty((len(flat), *array.shape[1:]), array.dtype)

    def work(rows: slice) -> None:
        positions = np.subtract(flat[rows], origin, dtype=np.int64)
        if positions.view(np.uint64).max() >= len(array):
            raise IndexError
        array.take(positions, 0, result[rows], "clip")

    try:
        in_blocks(work, len(flat), max(1, BLOCK // max(1, math.prod(array.shape[1:]))))
    except IndexError:
        return None
    return result.reshape(indices.shape + array.shape[1:])


def compressed(mask: Array, vector: Array | None, origin: int = 0) -> Array:
    """The items that the mask keeps; with no vector, their indices."""
    counts = (int(np.count_nonzero(mask[at : at + BLOCK])) for at in range(0, len(mask), BLOCK))
    starts = [0, *itertools.accumulate(counts)]
    result = np.empty(starts[-1], np.int64 if vector is None else vector.dtype)

    def work(rows: slice) -> None:
        number, (kept,) = rows.start // BLOCK, mask[rows].nonzero()
        out = result[starts[number] : starts[number + 1]]
        if vector is None:
            np.add(kept, rows.start + origin, out=out)
        else:
            vector[rows].take(kept, 0, out, "clip")

    in_blocks(work, len(mask), BLOCK)
    return result


def intervals(edges: Array, values: Array, offset: int) -> Array:
    result = np.empty(len(values), np.int64)

    def work(rows: slice) -> None:
        block = values[rows]
        if len(edges) < 32:  # a few comparisons cost less than one mispredicted branch
            counts: Array = np.zeros(len(block), np.int8)
            for edge in edges:
                counts += (block >= edge).view(np.int8)
        else:
            counts = np.searchsorted(edges, block, "right")
        np.add(counts, offset, out=result[rows], dtype=np.int64)

    in_blocks(work, len(values), BLOCK)
    return result


@np.errstate(all="ignore")
def doubled(function: np.ufunc, runs: Array, size: int, out: Array | None = None) -> Array:
    """An associative function over each window of the last axis, by doubling the width."""
    count, width, done, total = runs.shape[-1] - size + 1, 1, 0, runs
    while True:
        if size & width:
            piece = runs[..., done : done + count]
            total, done = function(total, piece, out=out) if done else piece, done + width
        if done == size:
            break
        runs, width = function(runs[..., :-width], runs[..., width:]), 2 * width
    if out is not None and total is not out:
        out[...] = total
    return total


def _by_differences(runs: Array, size: int, out: Array) -> None:
    """Sums of integers. A running total that wraps round still gives the right differences."""
    totals = runs.cumsum(-1)
    out[..., 0] = totals[..., size - 1]
    np.subtract(totals[..., size:], totals[..., :-size], out=out[..., 1:])


def boxes(function: np.ufunc, array: Array, sizes: tuple[int, ...]) -> Array:
    """The same over each window of all the axes."""
    is_count = array.dtype.kind == "b" and function is np.add
    narrow = np.min_scalar_type(math.prod(sizes)) if is_count else None
    shape = [length - size + 1 for length, size in zip(array.shape, sizes, strict=True)]
    result = np.empty(shape, np.int64 if is_count else array.dtype)
    if array.dtype.kind == "b" and not is_count:
        function = np.logical_or if function is np.maximum else np.logical_and

    def work(rows: slice) -> None:
        runs = np.asarray(array[rows.start : rows.stop + sizes[0] - 1], narrow)
        for axis, size in enumerate(sizes):
            out = result[rows] if axis == len(sizes) - 1 and not is_count else None
            runs = doubled(function, runs.swapaxes(axis, -1), size, out).swapaxes(axis, -1)
        if is_count:
            result[rows] = runs

    step = 4 * BLOCK // array.itemsize // math.prod(array.shape[1:])
    in_blocks(work, len(result), max(4 * sizes[0], step))
    return result


def windows(function: np.ufunc, array: Array, size: int) -> Array:
    """Along the last axis. A sum of Booleans is their count."""
    if array.ndim == 2 and array.strides[0] < array.strides[1]:
        return boxes(function, array.T, (size, 1)).T
    if (array.ndim == 2 and len(array) >= 16) or (array.dtype.kind, function) == ("b", np.add):
        return boxes(function, array, (*[1] * (array.ndim - 1), size))
    length = array.shape[-1] - size + 1
    result = np.empty((*array.shape[:-1], length), array.dtype)

    is_wide_sum = function is np.add and array.dtype.kind == "i" and size > 16
    over = _by_differences if is_wide_sum else functools.partial(doubled, function)

    def work(rows: slice) -> None:
        over(array[..., rows.start : rows.stop + size - 1], size, result[..., rows])

    step = 4 * BLOCK // array.itemsize // math.prod(array.shape[:-1])
    in_blocks(work, length, max(4 * size, step, 1024))
    return result


def short_rows(function: np.ufunc, matrix: Array, dtype: Any) -> Array:
    """Each row reduced, a column of a band at a time, since NumPy is slow along short rows."""
    result = np.empty(len(matrix), dtype)

    def work(rows: slice) -> None:
        out, (first, *others) = result[rows], matrix[rows].T
        out[:] = first
        for column in others:
            function(out, column, out=out)

    in_blocks(work, len(matrix), max(1, BLOCK // matrix.shape[1]))
    return result


def running_extreme(function: np.ufunc, vector: Array) -> Array:
    """A run of items that sets no new record is only filled in."""
    width = max(2, BLOCK // 128)
    sample = function.accumulate(vector[::width])
    if 2 * np.count_nonzero(sample[1:] != sample[:-1]) > len(sample):
        return function.accumulate(vector)
    whole, result = len(vector) - len(vector) % width, np.empty(len(vector), vector.dtype)
    runs, outs = vector[:whole].reshape(-1, width), result[:whole].reshape(-1, width)
    records = function.accumulate(np.concatenate((vector[:1], function.reduce(runs, 1))))
    before, has_record = records[:-1, np.newaxis], records[1:] != records[:-1]

    def work(rows: slice) -> None:
        out, busy = outs[rows], np.flatnonzero(has_record[rows])
        if 2 * len(busy) > len(out):
            function(function.accumulate(runs[rows], 1, out=out), before[rows], out=out)
        else:
            out[:] = before[rows]
            out[busy] = function(function.accumulate(runs[rows][busy], 1), before[rows][busy])

    in_blocks(work, len(runs), 128)
    result[whole:] = function(function.accumulate(vector[whole:]), records[-1])
    return result
