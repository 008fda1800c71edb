"""Vectors of a few items, for which a conversion would cost more than the work.

Each function gives `None` to leave its arguments to the general path.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..values import FEW, MAX_INTEGER, NESTED, Array, Value, is_short, normal

_ndarray = np.ndarray


def joined(parts: Sequence[Value]) -> Array | None:
    """Real numbers, vectors and enclosures end to end. Empty ones have no say in the type."""
    pieces: list[Value] = []
    is_nested = False
    for part in parts:
        if type(part) is _ndarray and part.ndim <= 1:
            if (code := part.dtype.char) == "O" and part.dtype.metadata:
                is_nested |= part.size > 0
            elif code not in "ld" or not part.dtype.isnative:
                return None
            if part.size:
                pieces.append(part if part.ndim else part.reshape(1))
        elif type(part) is float or (type(part) is int and -MAX_INTEGER <= part <= MAX_INTEGER):
            pieces.append((part,))
        else:
            return None
    if len(pieces) == 1 and type(pieces[0]) is _ndarray and not is_nested:
        return pieces[0][:]
    if not is_nested:
        return np.concatenate(pieces) if pieces else None
    return normal(np.concatenate(pieces, dtype=NESTED))


def integers_among(value: Value, tolerance: float) -> list[int] | None:
    """Its items, if they are too small for tolerance to reach another integer."""
    if not is_short(value) or value.dtype.kind != "i":
        return None
    items = value.tolist()
    return items if 2 * max(max(items), -min(items)) * tolerance < 1 else None


def items_at(vector: Value, indices: Value, origin: int) -> Value:
    """``V[I]``, for a few indices that are in range."""
    if type(indices) is not list:
        indices = indices.tolist() if is_short(indices) else ()
    if not (0 < len(indices) <= FEW and {int}.issuperset(map(type, indices))):
        return None
    if min(indices) < origin or max(indices) >= len(vector) + origin:
        return None
    places = [each - origin for each in indices]
    if type(vector) is str:
        return "".join([vector[at] for at in places]) if places[1:] else None
    return normal(vector.take(places))
