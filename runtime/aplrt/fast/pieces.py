"""Key, partitions and each inside an operand: all the calls' groups or pieces are one batch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arguments import booleans
from ..arrays import nesting, structure
from ..calling import Function
from ..idioms.selecting import ranges
from ..values import Array, Shape, Value, normal
from .captured import with_batches
from .cells import Cells, Ragged, Unlaid, require, shape_of, spread, the_same
from .groups import Groups, Runs
from .lookup import bounds_of, exact_codes
from .texts import Fields


def _end_to_end(vectors: Value, frame: Shape) -> tuple[Array, Runs]:
    """The items of a vector for each call, none of them empty."""
    require(len(frame) == 1)
    if isinstance(vectors, Unlaid | Ragged):
        items, lengths = vectors.flattened()
    else:
        require(len(shape := shape_of(vectors)) == 1)
        items, lengths = spread(vectors, frame, shape).reshape(-1), np.full(frame, shape[0])
    require(the_same(lengths > 0) and items.ndim == 1 and items.dtype.kind in "bifU")
    return items, Runs(lengths)


def _alongside(vectors: Value, calls: Runs) -> Array:
    items, own = _end_to_end(vectors, calls.sizes.shape)
    require(np.array_equal(own.sizes, calls.sizes))
    return items


def _for_pieces(function: Function, given: list[Value], owners: Groups, apply: Function) -> Value:
    """`owners` tells which call each piece is from."""

    def at_each_piece(held: Value) -> Cells:
        require(type(held) is Cells and held.depth == 1 and not held.shape)
        require(held.array.dtype.kind != "O")
        return Cells(owners.spread(held.array), 1)

    result = apply(with_batches(at_each_piece, function), given, frame := (owners.sizes.sum(),))
    return spread(result, frame, shape_of(result))


class Pieces(Unlaid):
    """Each call's vector, cut up by a mask."""

    def __init__(self, items: Array, lengths: Array, counts: Array) -> None:
        self.items, self.lengths, self.counts = items, lengths, counts
        self.frame, self.depth = counts.shape, 1

    def pieces(self) -> tuple[Ragged, Runs]:
        require(the_same(self.counts > 0))
        return Ragged(self.items, Runs(self.lengths)), Runs(self.counts)

    def laid_out(self) -> Value:
        require(not the_same(self.counts > 0))
        return nesting.partition([], normal(self.items[:0]))

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        require(function is structure.tally)
        return Cells(given[0].counts, 1)


def cut_up(function: Function, x: Value, y: Value, frame: Shape) -> Pieces:
    """``X⊆Y`` or ``X⊂Y``."""
    marks, calls = _end_to_end(x, frame)
    mask, items = booleans(marks), _alongside(y, calls)
    if function is nesting.partition:
        is_kept, is_start = mask, np.append(mask[:1], mask[1:] > mask[:-1])
        is_start[calls.firsts] = mask[calls.firsts]
    else:
        passed, is_start = np.cumsum(mask), mask
        is_kept = passed > calls.spread(passed[calls.firsts] - mask[calls.firsts])
    starts = np.flatnonzero(is_start.compress(is_kept))
    lengths = np.diff(starts, append=np.count_nonzero(is_kept))
    counts = np.add.reduceat(is_start, calls.firsts, dtype=np.int64)
    return Pieces(items.compress(is_kept), lengths, counts)


def each_item(function: Function, y: Ragged | Fields | Pieces, apply: Function) -> Ragged:
    """``f¨`` on vectors of any lengths, if it gives numbers."""
    items, owners = (Cells(y.numbers, 1), y.groups) if isinstance(y, Ragged) else y.pieces()
    numbers = _for_pieces(function, [items], owners, apply)
    require(numbers.ndim == 1 and numbers.dtype.kind in "bif")
    return Ragged(numbers, owners)


def keyed(
    function: Function,
    given: Sequence[Value],
    frame: Shape,
    apply: Function,
    origin: int,
    tolerance: float,
) -> Ragged:
    """``f⌸``, if it gives a scalar or a vector of one length for each group."""
    keys, calls = _end_to_end(given[0], frame)
    require((codes := exact_codes(keys, tolerance)) is not None)
    low, high = bounds_of(codes)  # type: ignore[arg-type]
    require(max(-low, high) * calls.span < 2**60)
    groups = Groups.of_keys(calls.spread(calls.order * (high - low + 1)) + codes, 0)
    values = _alongside(given[1], calls) if given[1:] else ranges(calls.sizes, origin=origin)
    owners = Runs(np.diff(np.searchsorted(groups.firsts, calls.firsts), append=len(groups.order)))
    sides = [Cells(keys[groups.firsts], 1), Ragged(values, groups)]
    results = _for_pieces(function, sides, owners, apply)
    require(results.ndim <= 2 and results.size and results.dtype.kind in "bifU")
    return Ragged(results, owners)
