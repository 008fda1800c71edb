"""A vector of unlike items for each call, such as a name and a price, held as its columns."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..arrays import indexing, nesting, structure
from ..arrays.alike import records_in
from ..arrays.assignment import unpacked_item
from ..calling import Function
from ..idioms import selecting
from ..values import Array, Shape, Value, from_items
from .cells import Cells, Ragged, Unlaid, computed, require
from .texts import Texts
from .totals import exact


class Records(Unlaid):
    """`column` gives the batch of the items at one position, from 0."""

    def __init__(self, column: Callable[[int], Value], width: int, frame: Shape) -> None:
        self.column, self.width, self.frame, self.depth = column, width, frame, len(frame)

    @classmethod
    def of(cls, array: Array) -> Records | None:
        if (items := records_in(array)) is None:
            return None

        def column(at: int) -> Cells:
            found = from_items(list(map(operator.itemgetter(at), items)), array.shape)
            batch = Texts.of(found) if found.dtype.kind == "O" else exact(Cells(found, found.ndim))
            require(batch and found.dtype.kind != "c")
            return batch  # type: ignore[return-value]

        return cls(column, len(items[0]), array.shape)

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        records = given[0] if function is unpacked_item else given[-1]
        require(type(records) is Records)
        if function is structure.tally:
            return records.width
        if function is unpacked_item:
            require(given[1] == records.width)
            return records.column(given[2])
        if function is indexing.pick:
            require(type(given[0]) is int and 0 <= (at := given[0] - options.get("origin", 1)))
        else:
            at = {nesting.first: 0, selecting.last: records.width - 1}[function]
        require(at < records.width)
        return records.column(at)


class Transposed(Unlaid):
    """Each group's matrix, on its way to ``↓⍉``."""

    def __init__(self, matrices: Ragged) -> None:
        self.rows, self.groups = computed(matrices.values), matrices.groups
        require(self.rows.ndim == 2 and self.rows.size and self.rows.dtype.kind in "bif")
        self.frame, self.depth = self.groups.sizes.shape, 1

    def laid_out(self) -> Value:
        matrices = Ragged(self.rows, self.groups).laid_out()
        return matrices.like(matrices.array.swapaxes(-1, -2))

    @staticmethod
    def applied(function: Function, given: Sequence[Value], options: dict[str, Any]) -> Value:
        require(function is nesting.split and not options)
        rows, groups = given[0].rows, given[0].groups
        return Records(
            lambda at: Ragged(np.ascontiguousarray(rows[:, at]), groups),
            rows.shape[1],
            given[0].frame,
        )


def split(_: Function, y: Value) -> Records:
    """``↓`` of a matrix."""
    require(type(y) is Cells and len(y.shape) == 2 and y.array.dtype.kind in "bif" and all(y.shape))
    return Records(lambda at: y.like(y.array[..., at, :]), y.shape[0], y.frame)
