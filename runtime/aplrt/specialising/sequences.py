"""Vectors as Python's own sequences, which quick versions hand to one another in place of arrays.

A tuple holds a few numbers of one type, and a `Nested` holds items that are not all of a kind.
Neither is ever changed. Any vector may be an array all the same, and `firm` makes it one.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arrays.growth import Enclosed
from ..arrays.nesting import enclose
from ..arrays.stores import ITEM_TYPES
from ..references import Atom
from ..values import FEW, NESTED, CharVector, Value, from_items, normalize, vector
from . import Miss

LONGEST_TUPLE = 128  # an array is quicker to copy from here on
_MOST_FIRMED = 200
_ndarray = np.ndarray


class Nested(list[Value]):
    """Never empty, since it could not keep a prototype."""

    __slots__ = ()


SEQUENCES = frozenset({tuple, Nested})
VECTORS = frozenset({tuple, Nested, _ndarray, CharVector})
_ITEMS = VECTORS | {int, float, complex, str}
_LOOSE = SEQUENCES | {Enclosed}


def numbers(items: Sequence[Value]) -> Value:
    """They are all of one type."""
    return tuple(items) if len(items) <= LONGEST_TUPLE else normalize(items)


def made(items: Sequence[Value]) -> Value:
    """The vector of some items, at least one."""
    kind = type(items[0])
    if kind is int or kind is float:
        for each in items:
            if type(each) is not kind:
                break
        else:
            return tuple(items) if len(items) <= LONGEST_TUPLE else normalize(items)
    is_nested = False
    for each in items:
        if (kind := type(each)) in VECTORS or (kind is str and len(each) != 1):
            is_nested = True
        elif kind not in _ITEMS and not isinstance(each, Atom):
            break
    else:
        if is_nested:
            return Nested(items)
        if str in (kinds := set(map(type, items))) and len(kinds) > 1:
            return Nested(items)
    return vector(*map(firm, items))


def items(value: Value) -> Sequence[Value] | None:
    """A vector as a sequence, unless it is text, or too long to be worth converting."""
    if (kind := type(value)) in SEQUENCES:
        return value
    if kind is not _ndarray or value.ndim != 1:
        return None
    if (dtype := value.dtype) in ITEM_TYPES:
        return tuple(value.tolist()) if len(value) <= FEW else None
    is_nested = dtype.kind == "O" and dtype.metadata is not None and len(value)
    return Nested(value.tolist()) if is_nested else None


def _as_array(value: Value, known: dict[int, Value]) -> Value:
    """A part that is shared stays shared, or a few steps could ask for all of memory."""
    if (kind := type(value)) is tuple:
        flat = np.array(value) if value else np.zeros(0, np.int64)
        return flat if flat.dtype in ITEM_TYPES else normalize(value)
    if kind is not Nested:
        return normalize(value)
    if (array := known.get(id(value))) is None:
        inner = [_as_array(each, known) for each in value]
        is_array = _ndarray in (kinds := set(map(type, inner))) or {str, int} <= kinds
        array = known[id(value)] = (
            np.fromiter(inner, NESTED, len(inner)) if is_array else normalize(from_items(inner))
        )
    return array


def finished(value: Value) -> Value:
    """As an array, however large."""
    return _as_array(value, {}) if type(value) in SEQUENCES else value


def _room_left(value: Nested, room: int) -> int:
    room -= len(value)
    for each in value if room >= 0 else ():
        if type(each) is Nested and (room := _room_left(each, room)) < 0:
            break
    return room


def firm(value: Any) -> Any:
    """What the runtime is given. A large one at each step would cost too much, so that gives up."""
    if (kind := type(value)) not in _LOOSE:
        return value
    if kind is Enclosed:
        return enclose(firm(value[0]))
    if kind is Nested and _room_left(value, _MOST_FIRMED) < 0:
        raise Miss
    return _as_array(value, {})
