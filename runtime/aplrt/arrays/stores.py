"""Memory that an array can grow into, and whether anything else can see an array."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from ..values import Array, Value, is_simple_scalar

IS_COUNTED = (
    sys.implementation.name == "cpython" and getattr(sys, "_is_gil_enabled", lambda: True)()
)
_ndarray = np.ndarray
ITEM_TYPES: dict[object, Any] = {np.dtype(np.int64): int, np.dtype(float): float}
_MANY = 256  # a shorter vector is quicker to copy


class _Store(np.ndarray):
    """Memory with room to spare. Arrays are views of a plain view of it, which is their base."""

    used: list[int]  # how many major cells are in use; whoever pops that may extend them


class _Room(_Store):
    """That of a vector which each step of ``/`` or ``⍣`` extends. No caller ever sees it."""


class _RoomInFront(_Room):
    pass


def is_unshared(given: tuple[Any, ...]) -> bool:
    """Whether one variable alone holds the array that is first among a function's `*arguments`.

    The tuple makes the count the same however the interpreter passes arguments: it has one
    reference, the variable has one, and `getrefcount` is given one.
    """
    if not IS_COUNTED or sys.getrefcount(given[0]) > 3 or not given[0].flags.writeable:
        return False
    if given[0].base is None:
        return bool(given[0].flags.owndata)
    return (
        type(getattr(given[0].base, "base", None)) is _Store and sys.getrefcount(given[0].base) <= 2
    )


def fits(array: Array, item: Value) -> bool:
    """Whether storing the item leaves the array with the type that `amend` would give it."""
    kind = array.dtype.kind
    if type(item) is int:
        return kind in "if" and -(2**63) < item < 2**63 or kind == "b" and 0 <= item <= 1
    return kind == "f" if type(item) is float else kind == "O" and not is_simple_scalar(item)


def _in_new_store(array: Array, cells: Array) -> Array:
    count = len(array) + len(cells)
    store = _Store((count + count // 4 + 16, *array.shape[1:]), array.dtype)
    store.used, plain = [count], store.view(_ndarray)
    plain[: len(array)], plain[len(array) : count] = array, cells
    return plain[:count]


def _offset(array: Array, plain: Array, used: list[int]) -> int | None:
    """Where in its base a run of whole major cells starts."""
    if (
        array.strides != plain.strides
        or array.shape[1:] != plain.shape[1:]
        or array.dtype != plain.dtype
    ):
        return None
    if len(array) in used:  # which no other run is long enough to be
        return 0
    start, rest = divmod(array.ctypes.data - plain.ctypes.data, plain.strides[0])
    return None if rest else start


def extended(array: Array, cells: Array, is_alone: bool) -> Array:
    """Cells beyond those in use belong to no array, so they can be written."""
    plain: Any = array.base
    if (
        type(store := getattr(plain, "base", None)) is _Store
        and (start := _offset(array, plain, store.used)) is not None
    ):
        end, stop = start + len(array), start + len(array) + len(cells)
        try:
            used = store.used.pop()
        except IndexError:  # another thread is extending it
            return _in_new_store(array, cells)
        can_grow = (used == end or is_alone) and stop <= len(plain)
        store.used.append(stop if can_grow else used)
        if can_grow:
            plain[end:stop] = cells
            return plain[start:stop]
    return _in_new_store(array, cells)


def with_number(vector: Array, item: Value, kind: type[_Store] = _Store) -> Array | None:
    """The short way, for a vector that is all of its store's cells so far."""
    plain: Any = vector.base
    store: Any = getattr(plain, "base", None)
    if type(store) is not kind or vector.strides != (8,) or (dtype := vector.dtype) != plain.dtype:
        return None
    if (count := len(vector)) == len(plain) or plain.ndim != 1:
        return None
    if dtype.kind == "O" and type(item) is _ndarray and not item.ndim and item.dtype.metadata:
        item = item.item()
    elif type(item) is not ITEM_TYPES.get(dtype) or not -(2**63) < item < 2**63:
        if not (type(item) is int and fits(vector, item)):
            return None
    try:
        store.used.remove(count)
    except ValueError:
        return None
    store.used.append(count + 1)
    if kind is _RoomInFront:
        plain[~count] = item
        return plain[~count:]
    plain[count] = item
    return plain[: count + 1]


def with_one_more(x: Value, y: Value) -> Array | None:
    """``X,Y``, where one is a number and the other is a vector of such numbers."""
    vector, item = (y, x) if (is_in_front := type(y) is _ndarray) else (x, y)
    if type(vector) is not _ndarray or type(item) is not ITEM_TYPES.get(vector.dtype):
        return None
    if vector.ndim != 1 or not (count := len(vector)) or not -(2**63) < item < 2**63:
        return None
    if vector.base is not None:
        if (
            result := with_number(vector, item, _RoomInFront if is_in_front else _Room)
        ) is not None:
            return result
    result = np.empty(count + 1, vector.dtype)
    if is_in_front:
        result[0], result[1:] = item, vector
    else:
        result[:-1], result[-1] = vector, item
    return result


def with_room(vector: Array, before: Value) -> Array:
    """A step's result, which has no base. `with_one_more` can extend it, if the step did that."""
    if type(before) is not _ndarray or vector.ndim != 1 or vector.dtype.char not in "ld":
        return vector
    if (count := len(vector)) < _MANY or before.shape != (count - 1,):
        return vector
    is_in_front = not np.array_equal(vector[:-1], before)
    room = (_RoomInFront if is_in_front else _Room)(2 * count, vector.dtype)
    room.used = [count]
    moved = room.view(_ndarray)[slice(count, None) if is_in_front else slice(count)]
    moved[:] = vector
    return moved


def out_of_room(value: Value) -> Value:
    is_in_room = type(value) is _ndarray and isinstance(getattr(value.base, "base", None), _Room)
    return value.copy() if is_in_room else value
