"""Whether arrays match, and where the cells of one array are among those of another."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterator

import numpy as np

from ..arguments import without_nan
from ..errors import within_limits
from ..references import Atom
from ..scalar.comparison import close, compares_exactly, order_of, same_scalars
from ..values import (
    DEFAULT_TOLERANCE,
    FEW,
    Array,
    CharVector,
    Value,
    code_points,
    is_nested,
    is_simple_scalar,
    items_of,
    prototype,
    to_array,
)

_MANY, _BLOCK = 2048, 2**14
PLAIN_ITEMS = frozenset({int, float, str, CharVector})  # as most tables hold


def arrays_match(x: Array, y: Array, tolerance: float) -> bool:
    if x.shape != y.shape:
        return False
    if x.size == 0:
        return _items_match(prototype(x), prototype(y), 0)
    if is_nested(x) or is_nested(y):
        for left, right in zip(items_of(x), items_of(y), strict=True):
            if not _items_match(left, right, tolerance):
                return False
        return True
    return bool(
        same_scalars(without_nan(x).reshape(-1), without_nan(y).reshape(-1), tolerance).all()
    )


def _items_match(x: Value, y: Value, tolerance: float) -> bool:
    if x is y:
        return True
    if type(x) is type(y) and isinstance(x, str):
        return x == y
    if type(x) is int and type(y) is int and abs(x) < 2**31:
        return x == y
    return arrays_match(to_array(x), to_array(y), tolerance)


def match(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> int:
    """``X≡Y``: 1 if the arrays have the same structure and items.

    >>> match([1, "ab"], [1.0, "ab"]), match("", [])
    (1, 0)
    """
    if (order := order_of(x, y, tolerance)) is not None:
        return 0 if order else 1
    return _match(x, y, tolerance)


@within_limits
def _match(x: Value, y: Value, tolerance: float) -> int:
    if x is y:
        without_nan(to_array(x))  # still an error if it has no value
    return int(_items_match(x, y, tolerance))


def not_match(x: Value, y: Value, *, tolerance: float = DEFAULT_TOLERANCE) -> int:
    """``X≢Y``: 1 if the arrays differ.

    >>> not_match(1, [1])
    1
    """
    return 1 - match(x, y, tolerance=tolerance)


def _group_numbers(numbers: Array, tolerance: float) -> tuple[Array, bool]:
    """Codes that tolerantly equal numbers share, and whether sharing one proves equality.

    Tolerant equality is not transitive, so a chain of close numbers shares a code too.
    """
    if numbers.dtype.kind in "bi" and compares_exactly(tolerance, numbers):
        return numbers.astype(np.int64, copy=False), True
    distinct, codes = np.unique(numbers, return_inverse=True)
    if tolerance == 0 or distinct.size < 2:
        return codes, True
    if numbers.dtype.kind == "c":
        # Equal numbers lie close along any line; this one is unlikely to be the data's own.
        along = distinct.real * 0.6 + distinct.imag * 0.3090169943749474
        order = np.argsort(along)
        with np.errstate(all="ignore"):
            reach = np.abs(distinct[order] * (2 * tolerance + 1e-15))
            apart = np.maximum.accumulate(along[order] + reach)[:-1] < along[order][1:]
        groups = np.empty(distinct.size, np.int64)
        groups[order] = np.cumsum(np.append(0, apart))
        return groups[codes], bool(apart.all())
    apart = ~close(distinct[:-1], distinct[1:], tolerance)
    lowest, highest = distinct[np.append(True, apart)], distinct[np.append(apart, True)]
    return np.cumsum(np.append(0, apart))[codes], bool(close(lowest, highest, tolerance).all())


def _numeric_parts(item: Value) -> Iterator[Array]:
    if isinstance(item, str | Atom):
        return
    array = to_array(item)
    if array.dtype.kind == "O":
        for inner in array.flat:
            yield from _numeric_parts(inner)
    elif array.dtype.kind != "U" and array.size:
        yield without_nan(array).reshape(-1)


def _key(item: Value, numbers: Iterator[bytes]) -> Hashable:
    """What matching items share. `numbers` has the codes for each of `_numeric_parts`."""
    if isinstance(item, str):
        return item if is_simple_scalar(item) else (str(item),)
    if isinstance(item, Atom):
        return item
    array = to_array(item)
    if array.size == 0:
        fill = prototype(array)
        return array.shape, _key(fill, (bytes(part.size) for part in _numeric_parts(fill)))
    if array.dtype.kind == "O":
        return array.shape, tuple([_key(inner, numbers) for inner in array.flat])
    return (
        array.shape,
        array.dtype.kind == "U",
        (array.tobytes() if array.dtype.kind == "U" else next(numbers)),
    )


def _plain_codes(items: list[Value], tolerance: float) -> tuple[Array, bool]:
    """Of real numbers and texts. Those of the texts are negative."""
    is_text = np.fromiter(map(isinstance, items, itertools.repeat(str)), bool, len(items))
    numbers, strings = (list(itertools.compress(items, m.tobytes())) for m in (~is_text, is_text))
    codes, seen = np.empty(len(items), np.int64), dict[str, int]()
    groups, exact = _group_numbers(without_nan(to_array(numbers)), tolerance)
    codes[~is_text] = np.unique(groups, return_inverse=True)[1]
    firsts = np.fromiter(map(seen.setdefault, strings, itertools.count(-2, -2)), np.int64)
    if 1 in map(len, seen):  # Python takes a character and a vector of one to be equal
        firsts += np.fromiter((type(each) is CharVector for each in strings), bool)
    codes[is_text] = firsts
    return codes, exact


def _item_codes(arrays: list[Array], tolerance: float) -> tuple[Array, bool]:
    """A code for every item of the arrays, in order, as `_group_numbers` gives for numbers."""
    kinds = {array.dtype.kind for array in arrays}
    if kinds == {"U"}:
        points = [code_points(array).reshape(-1) for array in arrays]
        return np.concatenate(points, dtype=np.int64), True
    if kinds <= set("bifc"):
        return _group_numbers(
            np.concatenate([without_nan(array).reshape(-1) for array in arrays]), tolerance
        )
    items = [item for array in arrays for item in items_of(array)]
    if len(items) >= _MANY // 32 and set(map(type, items)) <= PLAIN_ITEMS:
        return _plain_codes(items, tolerance)
    parts = [part for item in items for part in _numeric_parts(item)]
    codes, exact = _group_numbers(np.concatenate([np.zeros(0, np.int64), *parts]), tolerance)
    ends = np.cumsum([part.size for part in parts], dtype=np.int64).tolist()
    numbers = (
        codes[end - part.size : end].tobytes() for part, end in zip(parts, ends, strict=True)
    )
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(_key(item, numbers), len(seen)) for item in items]), exact


def _first_positions(haystack: Array, needles: Array) -> Array:
    """Exact lookup of integer codes: by table if their range is small, else by sorting."""
    count = len(haystack)
    low = min(int(haystack.min()), int(needles.min()))
    span = max(int(haystack.max()), int(needles.max())) - low + 1
    if span <= 4 * (count + len(needles)) + 256:
        table = np.full(span, count)
        table[haystack[::-1] - low] = np.arange(count - 1, -1, -1)
        return table[needles - low]
    distinct, firsts = np.unique(haystack, return_index=True)
    slots = np.minimum(np.searchsorted(distinct, needles), len(distinct) - 1)
    return np.where(distinct[slots] == needles, firsts[slots], count)


def _first_of_one(haystack: Array, needle: Array, tolerance: float) -> Array:
    """Looks no further than the block that has it."""
    start = 0
    while start < len(haystack):
        stop = start + min(_BLOCK + start, 16 * _BLOCK)
        same = same_scalars(without_nan(haystack[start:stop]), needle, tolerance)
        if same[at := same.argmax()]:
            return np.array([start + at])
        start = stop
    return np.array([len(haystack)])


@np.errstate(all="ignore")
def _by_every_pair(haystack: Array, needles: Array, tolerance: float) -> Array:
    """A last column of 1s stands for no match."""
    table = np.ones((len(needles), len(haystack) + 1), bool)
    same = same_scalars(needles[:, np.newaxis], haystack[np.newaxis], tolerance)
    table[:, :-1] = same if same.ndim == 2 else same.reshape(*same.shape[:2], -1).all(-1)
    return table.argmax(1)


def first_matches(
    haystack: Array, needles: Array, tolerance: float, as_mask: bool = False
) -> Array:
    """For each major cell of `needles`, the position from 0 of its first match in `haystack`.

    A cell with no match gets the length of `haystack`. `as_mask` gives only whether there is one.
    """
    kinds, found = haystack.dtype.kind + needles.dtype.kind, None
    if needles.shape == (1,) and "O" not in kinds:
        found = _first_of_one(haystack, without_nan(needles), tolerance)
    elif 0 < haystack.size * len(needles) <= 16 * FEW and "O" not in kinds:
        found = _by_every_pair(without_nan(haystack), without_nan(needles), tolerance)
    elif haystack.size and needles.size and (kinds == "OO" or haystack.size + needles.size > _MANY):
        from ..fast.lookup import first_positions

        found = first_positions(haystack, needles, tolerance, as_mask, _by_codes)
        if found is not None:
            return found
    found = _by_codes(haystack, needles, tolerance) if found is None else found
    return found < len(haystack) if as_mask else found


def _by_codes(haystack: Array, needles: Array, tolerance: float) -> Array:
    """The general path."""
    count, width = len(haystack), math.prod(haystack.shape[1:])
    if count == 0 or len(needles) == 0:
        return np.full(len(needles), count)
    if width == 0:
        alike = _items_match(prototype(haystack), prototype(needles), 0)
        return np.full(len(needles), 0 if alike else count)
    codes, exact = _item_codes(
        [haystack] if needles is haystack else [haystack, needles], tolerance
    )
    if width > 1:
        rows = codes.reshape(-1, width).view(np.dtype((np.void, 8 * width))).reshape(-1)
        codes = np.unique(rows, return_inverse=True)[1]
    known, sought = codes[:count], codes[-len(needles) :]
    found = _first_positions(known, sought)
    if not exact:
        _confirm(found, haystack, needles, known, tolerance)
    return found


def _confirm(found: Array, haystack: Array, needles: Array, codes: Array, tolerance: float) -> None:
    """Move each candidate on through the cells that share its code, until one truly matches."""
    count = len(haystack)
    order = np.argsort(codes, kind="stable")
    following = np.full(count, count)
    linked = codes[order[:-1]] == codes[order[1:]]
    following[order[:-1][linked]] = order[1:][linked]
    simple = not (is_nested(haystack) or is_nested(needles))
    pending = np.flatnonzero(found < count)
    while pending.size:
        left, right = haystack[found[pending]], needles[pending]
        if simple:
            agree = same_scalars(left, right, tolerance).reshape(len(pending), -1).all(1)
        else:
            cells = range(len(pending))
            agree = np.array([arrays_match(left[n, ...], right[n, ...], tolerance) for n in cells])
        pending = pending[~agree]
        found[pending] = following[found[pending]]
        pending = pending[found[pending] < count]
