"""Indexing, Choose and Pick."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import within_limits
from ..values import Array, Value
from .errors import error, require
from .values import (
    ATOMS,
    array_of,
    checked_shape,
    contents,
    is_nested,
    is_null,
    is_symbolic,
    names_in,
    normal,
    slots_of,
    wholes,
)

# Where one box is, at each level from the outside in.
Path = list[tuple[int, ...]]


def _within(indices: Array, length: int) -> Array:
    if indices.size and not 0 <= indices.min() <= indices.max() < length:
        wrong = indices[(indices < 0) | (indices >= length)].flat[0]
        raise error("index", f"index {wrong} on an axis of length {length}")
    return indices


def key_for(array: Array, subscripts: Sequence[Value]) -> Any:
    """What NumPy takes for these subscripts. ``...`` and the Null select a whole axis."""
    given = [None if each is ... or is_null(each) else each for each in subscripts]
    require(len(given) <= array.ndim or (len(given) == 1 and subscripts[0] is ...), "rank")
    while given and given[-1] is None:
        given.pop()
    whole = [
        np.arange(n) if each is None else wholes(each)
        for each, n in zip(given, array.shape, strict=False)
    ]
    rank = sum(each.ndim for each in whole)
    checked_shape(
        [*(length for each in whole for length in each.shape), *array.shape[len(whole) :]]
    )
    key = []
    for indices, length in zip(whole, array.shape, strict=False):
        rank -= indices.ndim
        key.append(_within(indices, length).reshape(indices.shape + (1,) * rank))
    return (*key, ...)


def is_one_place(array: Array, subscripts: Sequence[Value]) -> bool:
    if len(subscripts) != array.ndim:
        return False
    for at, length in zip(subscripts, array.shape, strict=False):
        if type(at) is not int or not 0 <= at < length:
            return False
    return True


@within_limits
def index(array: Value, *subscripts: Value) -> Value:
    """``a[i;j]``: the elements at these indices, from 0; ``...`` stands for an elided one."""
    if type(array) is np.ndarray and array.dtype.char in "ld" and is_one_place(array, subscripts):
        return array.item(*subscripts)
    source = array if isinstance(array, np.memmap) else array_of(array)
    part = source[key_for(source, subscripts)]
    is_new = type(source) is np.ndarray and part.base is None
    return normal(array_of(part if is_new else part.copy().view(type(source))))


def subscripts_in(x: Value) -> list[Value]:
    """Those that a left argument of Choose stands for."""
    if not is_nested(chooser := array_of(x)):
        return [x]
    require(chooser.ndim <= 1, "rank")
    return list(map(contents, chooser.flat))


def choose(x: Value, y: Value) -> Value:
    """``x#y``: the items at the indices x, or with boxes, at those for each axis."""
    return index(y, *[...] if is_null(x) else subscripts_in(x))


def whole_cell(position: tuple[int, ...]) -> Any:
    """A key that gives an array, even for one element."""
    return (*position, ...)


def _item(array: Array, position: tuple[int, ...]) -> Value:
    return (
        contents(array[position])
        if array.dtype.kind == "O"
        else normal(array[whole_cell(position)])
    )


def path_to(x: Value, y: Value) -> tuple[Path, Value]:
    steps, path, reached = array_of(x), Path(), normal(array_of(y))
    require(steps.ndim <= 1, "rank")
    for name in names_in(steps) if is_symbolic(steps) else ():
        if (slots := slots_of(array_of(reached))) is None:
            raise error("domain", "a symbol picks from a slot-filler")
        require(name in slots.names, "index", f"there is no slot `{name}")
        path += [(1,), (slots.names.index(name),)[: slots.values.ndim]]
        reached = _item(slots.values, path[-1])
    if is_symbolic(steps):
        return path, reached
    require(not any(type(each) in ATOMS for each in steps.flat), "type")
    for step in steps.flat if steps.dtype.kind == "O" else wholes(steps).reshape(-1).tolist():
        array, indices = array_of(reached), wholes(step)
        require(
            is_nested(array) or not array.size or steps.size == 1,
            "domain",
            "there is no box to open",
        )
        require(
            indices.ndim <= 1 and (indices.size == array.ndim or indices.size == 1 > array.ndim),
            "rank",
        )
        pairs = zip(indices.reshape(-1, 1), array.shape or (1,), strict=False)
        path.append(tuple(_within(at, length).item() for at, length in pairs)[: array.ndim])
        reached = _item(array, path[-1])
    return path, reached


def pick(x: Value, y: Value) -> Value:
    """``x⊃y``: the contents of the box at index x, or of the slot named x; more go deeper."""
    require(array_of(x).dtype.kind != "U", "type")
    return path_to(x, y)[1] if array_of(x).size else normal(np.atleast_1d(array_of(y)))
