"""Stable grading by way of NumPy's plain sort, which is many times quicker than its stable one."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..threads import in_blocks, thread_count
from ..values import Array
from .blocks import BLOCK
from .lookup import bounds_of

_SIGN = np.int64(-(2**63))


def in_order(vector: Array) -> Array:
    """Integers are counted if their range is narrow, or else sorted in 32 bits if they fit."""
    count = len(vector)
    low, high = bounds_of(vector) if vector.dtype.kind == "i" else (0, 2**31)
    if 0 <= low and high < count // 8:
        return np.arange(high + 1).repeat(np.bincount(vector))
    if max(-low, high) >= 2**31:
        _sort_in_place(ordered := vector.copy())
        return ordered
    ordered = np.empty(count, np.int64)
    narrow = ordered.view(np.int32)[count:]
    narrow[:] = vector
    _sort_in_place(narrow)
    for at in range(0, count, BLOCK):  # which overwrites only what has been widened
        ordered[at : at + BLOCK] = narrow[at : at + BLOCK].copy()
    return ordered


@np.errstate(all="ignore")
def count_distinct(vector: Array, tolerance: float) -> int | None:
    """`None` if tolerance could make two different numbers equal."""
    if vector.dtype.kind == "i":
        low, high = bounds_of(vector)
        if 2 * max(-low, high) * tolerance >= 1:
            return None
        if high - low < 4 * len(vector):
            is_seen = np.zeros(high - low + 1, bool)
            in_blocks(lambda rows: is_seen.put(vector[rows] - low, True), len(vector), BLOCK)
            return int(np.count_nonzero(is_seen))
    ordered, count = in_order(vector), 1
    if not np.isfinite(ordered[[0, -1]]).all():
        return None
    for at in range(0, len(vector) - 1, BLOCK):
        run = ordered[at : at + BLOCK + 1]
        steps = np.count_nonzero(run[1:] != run[:-1])
        if run.dtype.kind == "f" and steps:
            reach = 2 * tolerance * np.abs(run[1:])
            if np.count_nonzero(run[1:] - run[:-1] > reach) < steps:
                return None
        count += int(steps)
    return count


def _sort_in_place(values: Array) -> None:
    pieces = 1 << (thread_count().bit_length() - 1) if len(values) > 4 * BLOCK else 1
    step = -(-len(values) // pieces)
    width = step * pieces
    while (width := width // 2) >= step:
        for at in range(0, len(values) - width, 2 * width):
            values[at : at + 2 * width].partition(width)
    in_blocks(lambda piece: values[piece].sort(), len(values), step, share=1)


def _as_integers(keys: Array) -> Array:
    if keys.dtype.kind != "f":
        return keys.astype(np.int64)
    bits = (keys + 0.0).view(np.int64)
    return bits ^ ((bits >> 63) & ~_SIGN)


def _inverse(keys: Array, low: int) -> Array | None:
    """The grade of a permutation, as in ``⍋⍋``; `None` if a key occurs twice."""
    places = np.full(len(keys), -1)

    def scatter(rows: slice) -> None:
        places[keys[rows] - low] = np.arange(rows.start, rows.stop)

    in_blocks(scatter, len(keys), BLOCK)
    return places if places.min() >= 0 else None


def grade(keys: Array, descending: bool) -> Array:
    """Each key's leading bits go above its position, in one integer."""
    count = len(keys)
    place_bits = count.bit_length()
    low, high = bounds_of(_as_integers(np.array([keys.min(), keys.max()])))
    if high - low == count - 1 and keys.dtype.kind == "i":
        if (places := _inverse(keys, low)) is not None:
            return places[::-1].copy() if descending else places
    if high - low < 2**16 and keys.dtype.kind != "f":  # which NumPy sorts by radix
        small: Array = np.empty(count, np.uint8 if high - low < 2**8 else np.uint16)
        sides: Any = (np.int64(high), keys) if descending else (keys, np.int64(low))
        return np.subtract(sides[0], sides[1], out=small, casting="unsafe").argsort(kind="stable")
    lost_bits = max(0, (high - low).bit_length() + place_bits - 63)
    packed = np.empty(count, np.int64)

    def pack(rows: slice) -> None:
        whole = _as_integers(keys[rows])
        whole = (np.subtract(high, whole) if descending else whole - low).view(np.uint64)
        whole >>= np.uint64(lost_bits)
        whole <<= np.uint64(place_bits)
        np.bitwise_or(whole.view(np.int64), np.arange(rows.start, rows.stop), out=packed[rows])

    in_blocks(pack, count, BLOCK)
    _sort_in_place(packed)
    is_tied = np.zeros(count + 1, bool)

    def compare(rows: slice) -> None:
        later = slice(rows.start + 1, rows.stop + 1)
        np.less(packed[rows] ^ packed[later], 1 << place_bits, out=is_tied[later])

    in_blocks(compare, count - 1 if lost_bits else 0, BLOCK)
    packed &= (1 << place_bits) - 1
    if (ties := np.flatnonzero(is_tied[:-1] | is_tied[1:])).size:
        # Keys that differ only in the bits that were lost may be out of order.
        values = _as_integers(keys[packed[ties]])
        values = ~values if descending else values
        if (values[1:] < values[:-1]).any():
            packed[ties] = packed[ties][np.argsort(values, kind="stable")]
    return packed
