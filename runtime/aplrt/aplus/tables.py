"""System functions on slot-fillers and other arrays."""

from __future__ import annotations

import numpy as np

from ..values import Value
from .boxes import simple_parts, strand
from .errors import require
from .search import index_of
from .values import (
    NULL,
    alike,
    array_of,
    contents,
    disclosed_items,
    is_null,
    is_symbolic,
    item_for,
    normal,
    objects,
    slots_of,
    wholes,
)


def is_slotfiller(y: Value) -> Value:
    """``_issf y``: whether y is distinct symbols and as many boxes."""
    slots = slots_of(array_of(y))
    return int(slots is not None and len(set(slots.names)) == len(slots.names))


def to_slotfiller(y: Value) -> Value:
    """``_alsf y``: the slot-filler for names and values that alternate."""
    if is_slotfiller(array := array_of(y)):
        return array
    require(array.dtype.kind == "O" and array.ndim <= 1, "domain")
    items = list(map(contents, array.flat))
    if len(items) % 2:
        items = items[:-1] if is_null(items[-1]) else [*items, NULL]
    names = list(map(array_of, items[::2]))
    require(
        all(is_symbolic(each) and each.size == 1 for each in names),
        "domain",
        "every other item must be a symbol",
    )
    return strand(objects(each.item() for each in names), objects(map(item_for, items[1::2])))


def flatten(y: Value) -> Value:
    """``_flat y``: every element at any depth, as one vector of their one type."""
    parts = [array_of(each).reshape(-1) for each in simple_parts(array_of(y))]
    parts = [each for each in parts if each.size] or parts[:1] or [NULL]
    require(len({each.dtype.kind for each in parts}) == 1, "domain", "the types do not agree")
    return normal(np.concatenate(parts))


def index_or_default(x: Value, y: Value, default: Value) -> Value:
    """``_index{i;y;d}``: the items of y at the indices i, with d for those that it lacks."""
    indices, (array, other) = wholes(x), alike([array_of(y), array_of(default)])
    require(array.ndim, "rank")
    require(
        other.shape in ((), array.shape[1:]), "length" if other.ndim == array.ndim - 1 else "rank"
    )
    longer = np.concatenate((array, np.broadcast_to(other, (1, *array.shape[1:]))))
    return normal(
        longer[np.where((indices < 0) | (indices >= len(array)), len(array), indices), ...]
    )


def index_of_records(x: Value, y: Value) -> Value:
    """``_index_of{x;y}``: where each record of y is in x. Both have a box for each field."""
    table, sought = (disclosed_items(array_of(each)) for each in (x, y))
    require(array_of(x).dtype.kind == array_of(y).dtype.kind == "O" and table, "type")
    require(len(table) == len(sought), "length")
    own = [np.atleast_1d(index_of(field, field)) for field in table]
    found = [np.asarray(index_of(*pair)) for pair in zip(table, sought, strict=True)]
    require(all(len({each.shape for each in side}) == 1 for side in (own, found)), "length")
    return index_of(np.stack(own, -1), np.stack(found, -1))


def find_nan(y: Value) -> Value:
    """``_nanfind y``: the positions of the elements that are not numbers."""
    array = array_of(y)
    return np.flatnonzero(np.isnan(array) if array.dtype.kind == "f" else [])
