"""Where the items of one vector first occur in another: by table, by hash or by dictionary."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from ..arguments import without_nan
from ..arrays.alike import stacked, table_of
from ..arrays.matching import first_matches
from ..scalar.comparison import close
from ..scalar.short import all_bits
from ..threads import in_blocks
from ..values import Array, code_points

BLOCK = 2**16
Search = Callable[[Array, Array, float], Array]
_SPARSEST = 8  # a table may have this many slots for each item
_ODD = np.uint64(0x9E3779B97F4A7C15)


def bounds_of(array: Array) -> tuple[int, int]:
    return int(array.min()), int(array.max())


def _positions(count: int) -> Any:
    return np.int32 if count < 2**31 - 1 else np.int64


def _note_firsts(table: Array, codes: Array, low: int, used: slice | Array) -> None:
    """With few codes, the front usually has them all, and the rest is only sifted."""
    start, step, found = 0, 4 * len(table), dict[int, Array]()

    def sift(rows: slice) -> None:
        block = codes[rows] - low if low else codes[rows]
        if np.count_nonzero(is_new := is_missing.take(block)) > len(block) // 8:
            is_new[1:] &= block[1:] != block[:-1]  # sorted keys come in long runs
        found[rows.start] = np.flatnonzero(is_new) + rows.start

    while start < len(codes) and (is_missing := table == len(codes))[used].any():
        stop = len(codes) if start > max(BLOCK // 4, 12 * len(table)) else start + step
        in_blocks(sift, min(stop, len(codes)), 4 * BLOCK, start)
        new = np.concatenate([found.pop(at) for at in sorted(found)])[::-1]
        table[codes[new] - low] = new  # of two writes to one slot, the later stays
        start, step = stop, 2 * step


def first_of_each(
    codes: Array, span: int, low: int = 0, used: slice | Array = slice(None)
) -> Array:
    """For each code from `low`, where it first occurs; the length, if it does not.

    Only the slots in `used` can occur.
    """
    table = np.full(span, len(codes), _positions(len(codes)))
    if span <= BLOCK:
        _note_firsts(table, codes, low, used)
    for at in reversed(range(0, len(codes) if span > BLOCK else 0, BLOCK)):
        block = codes[at : at + BLOCK][::-1]  # of two writes to one slot, the later stays
        table[block - low] = np.arange(at + len(block) - 1, at - 1, -1, dtype=table.dtype)
    return table


class _Table:
    def __init__(self, haystack: Array, low: int, span: int) -> None:
        self._low, self._slots = low, first_of_each(haystack, span + 2, low - 1, slice(1, -1))

    def find(self, needles: Array) -> Array:
        return self._slots.take(needles - (self._low - 1), mode="clip")


class _Hash:
    """One probe for most needles. The keys that lose their slot go in a smaller table."""

    def __init__(self, haystack: Array, level: int = 0) -> None:
        self._keys, count = haystack, len(haystack)
        self._factor = np.uint64((int(_ODD) * (2 * level * level + 2 * level + 1) ** 7) % 2**64)
        bits = max(
            4, (count * (2 if count > BLOCK else _SPARSEST)).bit_length() - (count > 4 * BLOCK)
        )
        self._shift, self._slots = np.uint64(64 - bits), np.full(2**bits, count, _positions(count))
        for at in reversed(range(0, count, BLOCK)):
            block = haystack[at : at + BLOCK][::-1]
            self._slots[self._hashed(block)] = np.arange(
                at + len(block) - 1, at - 1, -1, dtype=self._slots.dtype
            )
        is_lost = np.empty(count, bool)

        def check(rows: slice) -> None:
            holders = self._slots.take(self._hashed(haystack[rows]))
            np.not_equal(haystack.take(holders), haystack[rows], out=is_lost[rows])

        in_blocks(check, count, BLOCK)
        lost = np.flatnonzero(is_lost)
        self._places = np.append(lost, count).astype(self._slots.dtype)
        self._next = _Hash(haystack[lost], level + 1) if lost.size else None

    def _hashed(self, keys: Array) -> Array:
        mixed = keys.view(np.uint64) * self._factor
        mixed ^= mixed >> np.uint64(32)
        mixed *= _ODD
        return np.right_shift(mixed, self._shift, out=mixed).view(np.int64)

    def find(self, needles: Array) -> Array:
        found, count = self._slots.take(self._hashed(needles)), len(self._keys)
        others = np.flatnonzero((self._keys.take(found, mode="clip") != needles) & (found != count))
        if others.size:
            found[others] = (
                self._places.take(self._next.find(needles[others])) if self._next else count
            )
        return found


def _index(haystack: Array, sought: int) -> _Table | _Hash:
    low, high = bounds_of(haystack)
    is_dense = high - low < max(BLOCK, 2 * (len(haystack) + sought)) and abs(low) < 2**62
    return _Table(haystack, low, high - low + 1) if is_dense else _Hash(haystack)


def _each_block(find: Callable[[Array], Array], needles: Array, count: int, as_mask: bool) -> Array:
    result = np.empty(len(needles), bool if as_mask else np.int64)

    def work(rows: slice) -> None:
        found = find(needles[rows])
        result[rows] = found < count if as_mask else found

    in_blocks(work, len(needles), BLOCK)
    return result


def _exact(haystack: Array, needles: Array, as_mask: bool) -> Array:
    index = _index(haystack.astype(np.int64, copy=False), len(needles))
    return _each_block(
        lambda block: index.find(block.astype(np.int64, copy=False)),
        needles,
        len(haystack),
        as_mask,
    )


def _tolerant(
    haystack: Array, needles: Array, tolerance: float, as_mask: bool, general: Search
) -> Array:
    """Floats are hashed by their leading bits. One near the edge of its bucket is sought in two."""
    reach = int(tolerance * 2**54) + 2  # in units of the last place
    shift, count = reach.bit_length() + 7, len(haystack)

    def buckets(values: Array, offset: int = 0) -> Array:
        # Adding zero turns ¯0 into 0; half a bucket puts round numbers in the middle of theirs.
        bits = (values + 0.0).view(np.int64)
        bits += offset + (1 << shift - 1)
        return np.right_shift(bits, shift, out=bits)

    keys = buckets(without_nan(haystack))
    index, is_doubtful = _Hash(keys), np.zeros(len(needles), bool)
    result = np.empty(len(needles), bool if as_mask else np.int64)

    def work(rows: slice) -> None:
        block = without_nan(needles[rows])
        below, above = buckets(block, -reach), buckets(block, reach)
        found, edges = index.find(below), np.flatnonzero(below != above)
        found[edges] = np.minimum(found[edges], index.find(above[edges]))
        inexact = np.flatnonzero((haystack.take(found, mode="clip") != block) & (found < count))
        is_doubtful[rows][inexact] = ~close(haystack[found[inexact]], block[inexact], tolerance)
        result[rows] = found < count if as_mask else found

    in_blocks(work, len(needles), BLOCK)
    if (doubtful := np.flatnonzero(is_doubtful)).size:
        # The first in the bucket is another number, but a later one may be equal.
        sought = needles[doubtful]
        wanted = np.concatenate([buckets(sought, -reach), buckets(sought, reach)])
        places = np.flatnonzero(_exact(wanted, keys, as_mask=True))
        found = np.append(places, count)[general(haystack[places], sought, tolerance)]
        result[doubtful] = found < count if as_mask else found
    return result


def _strings(haystack: Array, needles: Array) -> Array | None:
    count, places = len(haystack), dict[Any, int]()
    try:
        found = np.fromiter(
            map(places.setdefault, haystack.flat, itertools.count()), np.int64, count
        )
        if not all(issubclass(kind, str) for kind in set(map(type, places))):
            return None
        groups = [(haystack, found)]
        if needles is not haystack:
            missing = itertools.repeat(count)
            found = np.fromiter(map(places.get, needles.flat, missing), np.int64, len(needles))
            groups.append((needles, found))
    except TypeError:  # an array among the items
        return None
    # Python takes a character and a vector of one character to be equal.
    if 1 in map(len, places):
        is_short = np.zeros(count + 1, bool)
        is_short[[at for text, at in places.items() if len(text) == 1]] = True
        if len({kind for items, at in groups for kind in map(type, items[is_short[at]])}) > 1:
            return None
    return found


def exact_codes(array: Array, tolerance: float) -> Array | None:
    """Integers that are equal exactly where the items are, if the items are their own."""
    if array.dtype.kind in "Ub":
        return array.view(np.int32 if array.dtype.kind == "U" else np.int8)
    if array.dtype.kind != "i":
        return None
    is_exact = not array.size or (0 <= (bits := all_bits(array)) and 2 * bits * tolerance < 1)
    return array if is_exact or 2 * max(map(abs, bounds_of(array))) * tolerance < 1 else None


def packed_rows(*tables: Array) -> list[Array] | None:
    """One integer for each row of integers, which sort as the rows do; `None` if none could."""
    low, high = min(int(each.min()) for each in tables), max(int(each.max()) for each in tables)
    radix, width = high - low + 1, tables[0].shape[1]
    if width > 62 or radix**width >= 2**62:
        return None
    weights = radix ** np.arange(width - 1, -1, -1)
    offset = np.full(width, low) @ weights  # which may wrap round, as the sums then do

    def packed(rows: Array) -> Array:
        if width > 4:
            return rows @ weights - offset
        total = rows[:, -1] - offset  # NumPy's product is slow on short rows
        for column, weight in zip(rows.T[:-1], weights, strict=False):
            total += column * weight
        return total

    return [_each_block(packed, each, 0, False) for each in tables]


def _rows(haystack: Array, needles: Array, as_mask: bool) -> Array | None:
    if packed := packed_rows(haystack, needles):
        return _exact(packed[0], packed[1], as_mask)
    weights = np.random.default_rng(0).integers(2**63, size=haystack.shape[1]) | 1
    digests = [
        _each_block(lambda rows: rows @ weights, each, 0, False) for each in (haystack, needles)
    ]
    found = _exact(digests[0], digests[1], as_mask=False)
    hits = found < len(haystack)
    if not np.array_equal(haystack[found[hits]], needles[hits]):
        return None
    return hits if as_mask else found


def first_positions(
    haystack: Array, needles: Array, tolerance: float, as_mask: bool, general: Search
) -> Array | None:
    """As `general` gives them, or whether there is one; `None` for cells that only it handles."""
    kinds = haystack.dtype.kind + needles.dtype.kind
    if kinds == "OO" and haystack.ndim == 1:
        for laid_out in stacked, table_of:
            if (rows := laid_out(haystack)) is None:
                continue
            sought = rows if needles is haystack else laid_out(needles)
            if sought is not None and rows.shape[1:] == sought.shape[1:]:
                return first_matches(rows, sought, tolerance, as_mask)
        found = _strings(haystack, needles)
        return found if found is None or not as_mask else found < len(haystack)
    if kinds == "UU" or set(kinds) <= set("bi"):
        if (codes := exact_codes(haystack, tolerance)) is None:
            return None
        sought = code_points(needles) if kinds == "UU" else needles
        if haystack.ndim == 1:
            return _exact(codes, sought, as_mask)
        return _rows(codes.reshape(len(codes), -1), sought.reshape(len(sought), -1), as_mask)
    if set(kinds) <= set("bif") and haystack.ndim == 1:
        floats = (each.astype(np.float64, copy=False) for each in (haystack, needles))
        return _tolerant(next(floats), next(floats), tolerance, as_mask, general)
    return None
