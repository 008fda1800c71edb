"""Vectors of a few items, for which a conversion would cost more than the work.

Each function gives `None` to leave its arguments to the general path.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

import numpy as np

from ..scalar.short import QUIET, is_finite, size_bound
from ..values import (
    FEW,
    MAX_INTEGER,
    NESTED,
    Array,
    CharVector,
    Value,
    is_short,
    is_vector,
    normal,
    normalize,
)
from .stores import ITEM_TYPES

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


def stacked(x: Value, y: Value) -> Array | None:
    """``X⍪Y``, of a matrix and a matrix or a row, with one real type."""
    if type(x) is not _ndarray or type(y) is not _ndarray:
        return None
    if (x.ndim, y.ndim) not in ((2, 2), (2, 1), (1, 2)):
        return None
    if x.dtype != y.dtype or x.dtype not in ITEM_TYPES or x.shape[-1:] != y.shape[-1:]:
        return None
    if x.ndim == y.ndim and not (len(x) and len(y)):
        return (x if len(x) else y)[:]
    return np.concatenate((x if x.ndim == 2 else x[None], y if y.ndim == 2 else y[None]))


def integers_among(value: Value, tolerance: float) -> list[int] | None:
    """Its items, if they are too small for tolerance to reach another integer."""
    if not is_short(value) or value.dtype.kind != "i":
        return None
    items = value.tolist()
    return items if 2 * max(max(items), -min(items)) * tolerance < 1 else None


def items_at(vector: Value, indices: Value, origin: int) -> Value:
    """``V[I]``, for a few indices that are in range."""
    if type(indices) is _ndarray and indices.dtype.char == "l" and type(vector) is _ndarray:
        if indices.ndim and 0 < indices.size <= 128 * FEW and vector.dtype.kind != "O":
            positions = indices - origin
            is_fit = positions.item(positions.view(np.uint64).argmax()) in range(len(vector))
            return vector.take(positions) if is_fit else None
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


def _product_in_order(x: Array, y: Array) -> float | None:
    """BLAS would round as its processor does, where a specialised loop could not follow it."""
    total = 0.0
    for left, right in zip(x.tolist(), y.tolist(), strict=True):
        total += float(left) * right
    return total if math.isfinite(total) else None


def product(x: Value, y: Value) -> Value:
    """``X+.×Y``, of small vectors and matrices."""
    x = normalize(x) if type(x) is list and len(x) <= FEW else x
    y = normalize(y) if type(y) is list and len(y) <= FEW else y
    if type(x) is not _ndarray or type(y) is not _ndarray or not {x.ndim, y.ndim} <= {1, 2}:
        return None
    if x.dtype not in ITEM_TYPES or y.dtype not in ITEM_TYPES or x.shape[-1] != len(y):
        return None
    if x.ndim == y.ndim == 1 and 0 < len(y) <= FEW // 2 and "f" in x.dtype.kind + y.dtype.kind:
        return _product_in_order(x, y)
    is_light = x.dtype.kind == y.dtype.kind == "f" and x.ndim + y.ndim < 4
    if not 0 < x.size <= FEW * (2**15 if is_light else 32) >= y.size > 0:
        return None
    if x.dtype.kind == y.dtype.kind == "i" and size_bound(x) * size_bound(y) * len(y) >= 2**62:
        return None
    if (result := QUIET.copy().run(x.dot, y)).ndim:
        return result if is_finite(result) else None
    return number if math.isfinite(number := result.item()) else None


def distinct_floats(vector: Array, tolerance: float) -> list[float] | None:
    """`None` if two are near enough for tolerance to matter."""
    distinct = [*dict.fromkeys(vector.tolist())]
    if not math.isfinite(size := sum(map(abs, distinct))):
        return None
    gaps = (b - a for a, b in itertools.pairwise(sorted(distinct)))
    return distinct if min(gaps, default=math.inf) > 2 * tolerance * size else None


def digits_of(radices: Value, number: Value) -> Array | None:
    """``X⊤Y``, for one integer."""
    if type(radices) is not list:
        radices = radices.tolist() if is_short(radices) else ()
    if type(number) is not int or not (0 < len(radices) <= 2 * FEW and abs(number) < 2**62):
        return None
    digits = []
    for radix in reversed(radices):
        if type(radix) is not int or not 0 < radix < 2**62:
            return None
        number, digit = divmod(number, radix)
        digits.append(digit)
    return np.array(digits[::-1])


def all_digits(radix: int, number: int) -> list[int]:
    """Of a positive integer, in a radix above 1."""
    digits = []
    while number:
        number, digit = divmod(number, radix)
        digits.append(digit)
    return digits[::-1]


def place_of_text(pool: Value, sought: Value) -> int | None:
    """Where an enclosed text is among texts, from 0."""
    if type(sought) is not _ndarray or sought.ndim or type(word := sought.item()) is not str:
        return None
    if len(word) < 2 or sought.dtype.kind != "O" or not is_vector(pool) or len(pool) > 64 * FEW:
        return None
    items = pool.tolist()
    if not {str, CharVector}.issuperset(map(type, items)):
        return None
    try:
        return items.index(word)
    except ValueError:
        return len(items)
