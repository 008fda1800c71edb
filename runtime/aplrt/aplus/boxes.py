"""Primitives that put values in boxes, and take them out."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..errors import within_limits
from ..values import Array, Value
from .errors import require
from .values import (
    ATOMS,
    FunctionScalar,
    Symbol,
    alike,
    array_of,
    checked_shape,
    is_nested,
    is_null,
    item_for,
    normal,
    objects,
    symbol,
    wholes,
)


def strand(*parts: Value) -> Value:
    """``(a;b;c)``: a vector of boxes. A function becomes a function scalar."""
    return objects(map(item_for, parts))


def enclose(y: Value) -> Value:
    """``<y``: a scalar that holds y."""
    return objects([item_for(y)], ())


def _opened(array: Array) -> list[Value]:
    items = array.reshape(-1).tolist()
    require(set(map(type, items)).isdisjoint(ATOMS), "domain", "only some items are boxes")
    return items


def are_numbers(values: list[Value]) -> bool:
    return {int, float}.issuperset(map(type, values)) and -(2**62) < min(values) <= max(
        values
    ) < 2**62


def stacked(values: list[Value], frame: tuple[int, ...]) -> Value:
    """Cells of one shape and one general type, under a frame."""
    if are_numbers(values):
        return normal(np.array(values).reshape(frame))
    cells = list(map(array_of, values))
    for cell in cells:
        require(cell.ndim == cells[0].ndim, "rank", "the cells differ in rank")
        require(cell.shape == cells[0].shape, "mismatch", "the cells differ in shape")
    same = alike(cells) if cells[0].size else [cells[0]] * len(cells)
    return normal(np.stack(same).reshape(checked_shape(frame + cells[0].shape)))


@within_limits
def disclose(y: Value) -> Value:
    """``>y``: the contents of the boxes, as the cells of one array."""
    array = array_of(y)
    return stacked(_opened(array), array.shape) if is_nested(array) else normal(array)


@within_limits
def raze(y: Value) -> Value:
    """``⊃y``: the contents of the boxes, end to end."""
    if not is_nested(array := array_of(y)):
        return normal(array)
    require(array.ndim <= 1, "rank")
    parts = _opened(array)
    if not array.ndim:
        return normal(array_of(parts[0]))
    if are_numbers(parts):
        return np.array(parts)
    parts = [np.atleast_1d(array_of(each)) for each in parts]
    for part in parts:
        require(part.ndim == parts[0].ndim, "rank", "the contents differ in rank")
        require(part.shape[1:] == parts[0].shape[1:], "mismatch", "the items differ in shape")
    return normal(np.concatenate(alike(parts[::-1])[::-1]))


def simple_parts(array: Array) -> Iterator[Any]:
    if not is_nested(array):
        yield from [] if is_null(array) else [normal(array)]
        return
    for item in array.flat:
        yield from [item] if type(item) in ATOMS else simple_parts(array_of(item))


@within_limits
def rake(y: Value) -> Value:
    """``∊y``: a box for each simple array at any depth, other than the Null."""
    return objects(simple_parts(array_of(y)))


@within_limits
def depth(y: Value) -> int:
    """``≡y``: the levels of boxes; ¯1 for a function."""
    if callable(y):
        return -1
    items = array.flat if (array := array_of(y)).dtype.kind == "O" else ()
    return max((0 if type(item) in ATOMS else 1 + depth(item) for item in items), default=0)


def type_of(y: Value) -> Value:
    """``∨y``: the symbol int, float, char, sym, box, func or null."""
    array = enclose(y) if callable(y) else array_of(y)
    if array.dtype.kind != "O":
        return symbol({"i": "int", "f": "float", "U": "char"}[array.dtype.kind])
    kinds = {Symbol: "sym", FunctionScalar: "func"}
    return symbol(kinds.get(type(array.flat[0]), "box") if array.size else "null")


@within_limits
def partition(x: Value, y: Value) -> Value:
    """``x⊂y``: boxes of x items each, or one box for each count in x."""
    counts, array = wholes(x), array_of(y)
    require(counts.min(initial=0) >= 0, "domain", "a count cannot be negative")
    require(array.ndim, "rank")
    if counts.size == 1 and (size := counts.item()):
        return objects(normal(array[at : at + size]) for at in range(0, len(array), size))
    ends = np.minimum(counts, len(array)).cumsum().tolist()
    return objects(
        (normal(array[a:b]) for a, b in zip([0, *ends], ends, strict=False)), counts.shape
    )


def partition_count(y: Value) -> Value:
    """``⊂y``: the length of each run that starts at a 1."""
    require((marks := wholes(y)).ndim <= 1, "rank")
    require(marks.flat[:1].all(), "domain", "the first item must not be 0")
    return np.diff(np.flatnonzero(marks), append=marks.size)
