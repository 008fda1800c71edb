"""Sums over windows of small integers, taken in the narrowest type that holds them."""

from __future__ import annotations

import math

import numpy as np

from ..scalar.deferred import Deferred, leaf
from ..scalar.short import size_bound
from ..values import Array, Shape
from .kernels import narrowest, widened
from .moving import doubled


def _narrowed(padded: Array, weight: int) -> Array | None:
    """`weight` is the most that a sum can be, in multiples of an item."""
    dtype = narrowest(max(1, size_bound(padded)) * weight)
    if dtype is None or dtype.itemsize == 8:
        return None
    return padded.view(dtype) if padded.itemsize == dtype.itemsize else padded.astype(dtype)


def _for_formulas(totals: Array) -> Deferred:
    return Deferred(widened, (leaf(totals),), (), totals.shape)


def totals(padded: Array, sizes: Shape) -> Deferred | None:
    """An axis at a time, which shares work between neighbouring windows."""
    if (runs := _narrowed(padded, math.prod(sizes))) is None:
        return None
    for axis, size in enumerate(sizes):
        runs = doubled(np.add, runs.swapaxes(axis, -1), size).swapaxes(axis, -1)
    return _for_formulas(runs)


def weighted_totals(padded: Array, weights: Array) -> Deferred | None:
    if (items := _narrowed(padded, sum(map(abs, weights.ravel().tolist())))) is None:
        return None
    frame = [length - size + 1 for length, size in zip(padded.shape, weights.shape, strict=True)]
    total = np.zeros(frame, items.dtype)
    for at, weight in zip(np.ndindex(weights.shape), weights.ravel().tolist(), strict=True):
        shifted = items[tuple(slice(n, n + length) for n, length in zip(at, frame, strict=True))]
        if weight:
            term = shifted if abs(weight) == 1 else abs(weight) * shifted
            (np.add if weight > 0 else np.subtract)(total, term, out=total)
    return _for_formulas(total)
