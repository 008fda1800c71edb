"""Primitives that look for items or cells, within `tolerance` (``⎕CT``)."""

from __future__ import annotations

import functools
import math

import numpy as np

from ..arguments import at_most_vector
from ..errors import LengthError, RankError, within_limits
from ..scalar.comparison import same_scalars
from ..scalar.deferred import LARGE
from ..values import (
    DEFAULT_TOLERANCE,
    FEW,
    Array,
    Shape,
    Value,
    ascii_codes,
    code_points,
    from_items,
    is_nested,
    is_short,
    is_vector,
    normal,
    shape_text,
    to_array,
)
from ..values import text as text_of
from . import few, text
from .matching import first_matches
from .structure import catenate


def as_cells(table: Array, array: Array) -> tuple[Array, Shape]:
    """`array` as a list of cells shaped like those of `table`, and the frame around them."""
    if table.ndim == 0 or array.ndim < table.ndim - 1:
        raise RankError(f"cannot look for rank {array.ndim} in rank {table.ndim}")
    frame = array.shape[: array.ndim - table.ndim + 1]
    if array.shape[len(frame) :] != table.shape[1:]:
        raise LengthError(f"shapes {shape_text(table.shape)} and {shape_text(array.shape)}")
    return array.reshape(math.prod(frame), *table.shape[1:]), frame


@within_limits
def index_of(x: Value, y: Value, *, origin: int = 1, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X⍳Y``: where each cell of Y first occurs in X; one past the end if it does not.

    >>> index_of("abc", "cz")
    array([3, 4])
    """
    if type(y) is str and len(y) == 1 and type(x) is str and len(x) > 1:
        return x.find(y) % (len(x) + 1) + origin
    if type(y) is int and (at := _place_of_integer(x, y, tolerance)) is not None:
        return at + origin
    if (at := few.place_of_text(x, y)) is not None:
        return at + origin
    if (known := few.integers_among(x, tolerance)) and is_short(y) and y.dtype.kind == "i":
        absent = len(known)
        return np.array([(known.index(e) if e in known else absent) + origin for e in y.tolist()])
    if (places := text.places_in(x, y, origin)) is not None:
        return places
    table = to_array(x)
    needles, frame = as_cells(table, to_array(y))
    found = first_matches(table, needles, tolerance)
    return normal(np.add(found, origin, out=found).reshape(frame))


def _place_of_integer(x: Value, y: int, tolerance: float) -> int | None:
    if type(x) is not np.ndarray or x.dtype.char != "l" or x.ndim != 1 or not 0 < len(x) < LARGE:
        return None
    if 2 * abs(y) * tolerance >= 1 or abs(y) >= 2**62:
        return None
    at = int((x == y).argmax())
    return at if x.item(at) == y else len(x)


def _found_in(items: Array, pool: Array, tolerance: float) -> Array:
    pool, items = pool.reshape(-1), items.reshape(-1)
    if (
        is_short(items)
        and items.dtype.kind == "i"
        and (known := few.integers_among(pool, tolerance))
    ):
        return np.array([each in known for each in items.tolist()])
    if pool.dtype.kind == items.dtype.kind == "U" and 0 < len(pool) <= 8:
        codes = code_points(items)
        codes = codes.astype(np.uint8) if len(codes) > 4096 and codes.max() < 256 else codes
        return functools.reduce(
            np.logical_or, (codes == each for each in code_points(pool).tolist())
        )
    return first_matches(pool, items, tolerance, as_mask=True)


@within_limits
def member(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X∊Y``: which items of X occur in Y.

    >>> member("abc", "cab!")
    array([ True,  True,  True])
    """
    if type(x) is str and len(x) == 1 and type(y) is str:
        return int(x in y)
    if type(x) is int and (known := few.integers_among(y, tolerance)) is not None:
        return int(x in known)
    if type(x) is int and (at := _place_of_integer(y, x, tolerance)) is not None:
        return int(at < len(y))
    if (at := few.place_of_text(y, x)) is not None:
        return int(at < len(y))
    if (mask := text.found_in(x, y)) is not None:
        return mask
    if (mask := text.strings_found_in(x, y)) is not None:
        return mask
    pool, items = to_array(y), to_array(x)
    return normal(_found_in(items, pool, tolerance).reshape(items.shape))


def _firsts(array: Array, tolerance: float) -> Array:
    if array.ndim == 1 and len(array) >= LARGE and array.dtype.kind in "biU":
        from ..fast.groups import Groups
        from ..fast.lookup import exact_codes

        if exact_codes(array, tolerance) is not None:
            return Groups.of_keys(array, tolerance).firsts
    return np.flatnonzero(first_matches(array, array, tolerance) == np.arange(len(array)))


@within_limits
def unique_mask(y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``≠Y``: which major cells occur for the first time.

    >>> unique_mask("aba")
    array([ True,  True, False])
    """
    array = np.atleast_1d(to_array(y))
    mask = np.zeros(len(array), np.bool_)
    mask[_firsts(array, tolerance)] = True
    return mask


@within_limits
def unique(y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``∪Y``: the distinct major cells, in order of first occurrence.

    >>> unique("banana")
    'ban'
    """
    if type(y) is str and len(y) <= FEW:
        return text_of("".join(dict.fromkeys(y)))
    if known := few.integers_among(y, tolerance):
        return np.array([*dict.fromkeys(known)])
    if is_short(y) and y.dtype.kind == "f" and (apart := few.distinct_floats(y, tolerance)):
        return np.array(apart)
    if strings := text.distinct_strings(y):
        return normal(from_items(list(strings)))
    array = np.atleast_1d(to_array(y))
    return normal(array[_firsts(array, tolerance)], array)


@within_limits
def without(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X~Y``: the items of X that are not in Y.

    >>> without("banana", "a")
    'bnn'
    """
    if (kept := text.with_none_of(x, y)) is not None:
        return kept
    if (kept := text.strings_kept(x, y, are_found=False)) is not None:
        return kept
    if known := few.integers_among(x, tolerance):
        if type(y) is int or (is_short(y) and y.dtype.kind == "i"):
            unwanted = [y] if type(y) is int else y.tolist()
            return np.array([each for each in known if each not in unwanted], np.int64)
    if type(y) is int and is_vector(x) and x.dtype.kind == "i":
        if 2 * abs(y) * tolerance < 1 and abs(y) < 2**62:
            return x[x != y]
    pool, items = to_array(y), at_most_vector(to_array(x))
    return normal(items[~_found_in(items, pool, tolerance)], items)


@within_limits
def intersection(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X∩Y``: the items of X that are in Y.

    >>> intersection("banana", "nb")
    'bnn'
    """
    if type(y) is list and (kept := text.strings_kept(x, y, are_found=True)) is not None:
        return kept
    pool, items = at_most_vector(to_array(y)), at_most_vector(to_array(x))
    return normal(items[_found_in(items, pool, tolerance)], items)


def union(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X∪Y``: X, then the items of Y that are not in X.

    >>> union("ab", "bc")
    'abc'
    """
    if type(y) is int and (at := _place_of_integer(x, y, tolerance)) is not None:
        return x if at < len(x) else catenate(x, y)
    head = at_most_vector(to_array(x))
    return catenate(head, without(y, head, tolerance=tolerance))


def _found_text(pattern: Array, codes: Array) -> Array:
    """Two characters thin the candidates out, and the rest are tried on those alone."""
    room, last = len(codes) - len(pattern) + 1, len(pattern) - 1
    result = codes == pattern[0]
    result[room:] = False
    result[:room] &= codes[last:] == pattern[last]
    places = result.nonzero()[0]
    result[places] = False
    for offset in range(1, last):
        places = places[codes[places + offset] == pattern[offset]]
    result[places] = True
    return result


@within_limits
def find(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> Value:
    """``X⍷Y``: 1 at each place where X begins in Y.

    >>> find("an", "banana").astype(int)
    array([0, 1, 0, 1, 0, 0])
    """
    if (
        type(x) is str
        and x.isascii()
        and (codes := ascii_codes(y)) is not None
        and 0 < len(x) <= len(y)
    ):
        return _found_text(np.frombuffer(x.encode(), np.uint8), codes)
    array, pattern = to_array(y), to_array(x)
    result = np.zeros(array.shape, np.bool_)
    if pattern.ndim > array.ndim:
        return normal(result)
    if array.ndim == 0:
        return member(pattern, array, tolerance=tolerance)
    pattern = pattern.reshape((1,) * (array.ndim - pattern.ndim) + pattern.shape)
    room = [min(n, n - k + 1) for n, k in zip(array.shape, pattern.shape, strict=True)]
    if min(room) <= 0:
        return result
    if array.ndim == 1 and pattern.size and array.dtype.kind == pattern.dtype.kind == "U":
        return _found_text(code_points(pattern), code_points(array))
    starts = result[tuple(map(slice, room))]
    starts[...] = True
    nested = is_nested(array) or is_nested(pattern)
    for offset in np.ndindex(pattern.shape):
        window = array[tuple(slice(at, at + n) for at, n in zip(offset, room, strict=True))]
        item = pattern[(*offset, ...)].reshape(1)
        compare = _found_in if nested else same_scalars
        starts &= compare(window, item, tolerance).reshape(room)
        if not starts.any():
            break
    return result
