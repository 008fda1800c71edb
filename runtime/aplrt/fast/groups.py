"""Which group each item is in, and the totals of the groups."""

from __future__ import annotations

import functools

import numpy as np

from ..arrays.matching import first_matches
from ..operators.folds import ORDERED_SUM_LIMIT
from ..scalar.comparison import same_scalars
from ..scalar.deferred import Deferred
from ..scalar.short import unspread
from ..threads import of_each_block
from ..values import NESTED, Array, Shape, string_of, texts
from .blocks import BLOCK
from .lookup import bounds_of, exact_codes, first_of_each, packed_rows
from .sorting import grade

_LEAST_RUN = 4


def _totals(codes: Array, span: int, values: Array | None) -> Array:
    def work(rows: slice) -> Array:
        return np.bincount(codes[rows], None if values is None else values[rows], span)

    partial = of_each_block(work, len(codes), max(BLOCK, 32 * span))
    with np.errstate(all="ignore"):
        return functools.reduce(np.add, partial)


def _codes_of_items(keys: Array) -> Array | None:
    return keys if keys.dtype.kind == "i" else exact_codes(keys, 0)


def _codes_of_rows(keys: Array, tolerance: float) -> Array | None:
    codes = exact_codes(keys, tolerance)
    packed = None if codes is None else packed_rows(codes.reshape(len(codes), -1))
    return packed[0] if packed else None


class Groups:
    """Items of one group share a code below `span`. `order` has the codes that are in use."""

    def __init__(self, codes: Array, span: int, order: Array, firsts: Array) -> None:
        self.codes, self.span, self.order, self.firsts = codes, span, order, firsts

    @classmethod
    def of_keys(cls, keys: Array, tolerance: float, is_counted: bool = False) -> Groups:
        """In order of first appearance. `is_counted` says that the sizes will be wanted."""
        if (runs := _runs_of(keys, tolerance)) is not None:
            return runs
        codes = _codes_of_rows(keys, tolerance) if keys.ndim > 1 else _codes_of_items(keys)
        low, high = (0, 0) if codes is None else bounds_of(codes)
        is_exact = codes is not None and (keys.ndim > 1 or 2 * max(-low, high) * tolerance < 1)
        is_searched = not is_exact or high - low > max(BLOCK, len(keys))
        if codes is None or is_searched:
            if codes is not None and is_exact:
                keys, tolerance = codes, 0
            codes, low, high = first_matches(keys, keys, tolerance), 0, len(keys) - 1
        elif not 0 <= low <= 256:
            codes, low, high = codes - low, 0, high - low
        # Counts show which codes there are to be found, so that the search can stop early.
        counts = _totals(codes, high + 1, None) if is_counted and high < BLOCK // 2 else None
        firsts = first_of_each(
            codes, high + 1, used=slice(low, None) if counts is None else counts > 0
        )
        used = np.flatnonzero(firsts < len(keys))
        if is_searched or len(used) < len(keys) // 256:
            order = used if is_searched else used[np.argsort(firsts[used])]
        else:
            is_first = np.zeros(len(keys), bool)
            is_first[firsts[used]] = True
            order = codes[is_first.nonzero()].astype(np.int64, copy=False)
        groups = cls(codes, high + 1, order, firsts[order])
        if counts is not None:
            groups.sizes = counts[order]
        return groups

    def totals(self, values: Array | None) -> Array:
        """With no values, the sizes."""
        return _totals(self.codes, self.span, values)[self.order]

    @functools.cached_property
    def sizes(self) -> Array:
        return self.totals(None)

    def extremes(self, function: np.ufunc, values: Array) -> Array:
        table = np.zeros(self.span, values.dtype)
        table[self.order] = values[self.firsts]
        function.at(table, self.codes, values)
        return table[self.order]

    def products(self, values: Array) -> Array:
        table = np.ones(self.span)
        with np.errstate(all="ignore"):
            np.multiply.at(table, self.codes, values)
        return table[self.order]

    @property
    def lasts(self) -> Array:
        table = np.zeros(self.span, np.int64)
        for at in range(0, len(self.codes), BLOCK):  # of two writes to one slot, the later stays
            block = self.codes[at : at + BLOCK]
            table[block] = np.arange(at, at + len(block))
        return table[self.order]

    def spread(self, by_group: Array) -> Array:
        """Each group's value, at each of its items."""
        table = np.zeros(self.span, by_group.dtype)
        table[self.order] = by_group
        return table.take(self.codes)

    @functools.cached_property
    def starts(self) -> Array:
        """Where each group begins, once they are gathered."""
        return np.cumsum(self.sizes) - self.sizes

    @functools.cached_property
    def _members(self) -> Array:
        return grade(self.spread(np.arange(len(self.order))), descending=False)

    def gathered(self, values: Array) -> Array:
        """One group after another."""
        return values.take(self._members, 0)

    def split(self, values: Array) -> list[Array]:
        together = self.gathered(values)
        ends = np.cumsum(self.sizes).tolist()
        return [together[start:end] for start, end in zip([0, *ends], ends, strict=False)]


class Runs(Groups):
    """Groups that lie one after another."""

    def __init__(self, lengths: Array) -> None:
        self.sizes, self.span = lengths, len(lengths)
        self.order, self.firsts = np.arange(len(lengths)), np.cumsum(lengths) - lengths

    @functools.cached_property
    def codes(self) -> Array:  # type: ignore[override]
        return self.spread(self.order)

    def totals(self, values: Array | None) -> Array:
        if values is None or len(values) <= ORDERED_SUM_LIMIT:
            return super().totals(values)
        with np.errstate(all="ignore"):
            return np.add.reduceat(values, self.firsts, dtype=np.float64)

    def extremes(self, function: np.ufunc, values: Array) -> Array:
        return function.reduceat(values, self.firsts)

    def spread(self, by_group: Array) -> Array:
        return np.repeat(by_group, self.sizes)

    def gathered(self, values: Array) -> Array:
        return values

    def split(self, values: Array) -> list[Array]:
        starts = self.firsts.tolist()
        return list(map(values.__getitem__, map(slice, starts, [*starts[1:], None])))

    def as_items(self, values: Array, frame: Shape) -> Array:
        """A nested array of the runs, which are views or strings."""
        if values.dtype.kind == "U":
            return texts(self.split(string_of(values))).reshape(frame)  # type: ignore[arg-type]
        return np.fromiter(self.split(values), NESTED, self.span).reshape(frame)


def _runs_of(keys: Array, tolerance: float) -> Runs | None:
    """The groups, if each is one run and most are long, as with sorted dates."""
    if keys.ndim > 1 or keys.dtype.kind not in "bif":
        return None
    for part in keys[:1024], keys:
        if _LEAST_RUN * np.count_nonzero(changes := part[1:] != part[:-1]) >= len(part) - 1:
            return None
    starts = np.flatnonzero(np.concatenate(([True], changes)))
    if len(Groups.of_keys(keys[starts], tolerance).order) < len(starts):
        return None
    return Runs(np.diff(starts, append=len(keys)))


def _match_totals(
    sought: Array, pool: Array, tolerance: float, weights: Array | None
) -> Array | None:
    is_alike = (sought.dtype.kind == "U") == (pool.dtype.kind == "U")
    if not is_alike or exact_codes(sought, tolerance) is None or pool.dtype.kind == "f":
        return None
    if pool.dtype.kind == sought.dtype.kind == "i" and 0 <= np.bitwise_or.reduce(pool) < BLOCK:
        totals = np.append(np.bincount(pool, weights), 0)
        return totals[sought.clip(-1, len(totals) - 1)]
    totals = np.zeros(len(sought) + 1, np.int64 if weights is None else float)
    for at in range(0, len(pool), step := max(BLOCK, 8 * len(sought))):
        found = first_matches(sought, pool[at : at + step], tolerance)
        own = None if weights is None else weights[at : at + step]
        totals += np.bincount(found, own, len(totals))
    return totals[first_matches(sought, sought, tolerance)]


def histogram(table: Deferred, axis: int, weights: Array | None = None) -> Array | None:
    """The sums of a table of ``∘.=``, without the table; `None` if tolerance could matter."""
    if table.steps != 1 or len(table.shape) != 2 or table.kernel is not same_scalars:
        return None
    by_shape = {each.shape: each for each in map(unspread, table.arrays)}
    column, row = by_shape.get((table.shape[0], 1)), by_shape.get((1, table.shape[1]))
    sought, pool = (column, row) if axis else (row, column)
    if sought is None or pool is None or sought.size < 4:
        return None
    return _match_totals(sought.reshape(-1), pool.reshape(-1), table.settings[0], weights)
