"""Primitives that compare, find and order items."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import ordering
from ..arrays.matching import first_matches
from ..errors import within_limits
from ..values import Array, Shape, Value
from .errors import require
from .scalar import arrays_match, same_items, sortable
from .values import TOLERANCE, array_of, family, is_symbolic, normal


@within_limits
def match(x: Value, y: Value) -> int:
    """``x≡y``: 1 if the arrays have the same shape, general type and elements."""
    return int(arrays_match(array_of(x), array_of(y)))


def _as_rows(table: Array, sought: Array) -> tuple[Array, Array, Shape]:
    require(
        family(table) == family(sought) or not (table.size and sought.size),
        "type",
        "the types do not agree",
    )
    table = np.atleast_1d(table)
    require(sought.ndim >= table.ndim - 1, "rank")
    frame, width = sought.shape[: sought.ndim - table.ndim + 1], math.prod(table.shape[1:])
    require(sought.shape[len(frame) :] == table.shape[1:], "length")
    return table.reshape(len(table), width), sought.reshape(math.prod(frame), width), frame


def _positions(table: Array, sought: Array) -> Array:
    rows, wanted, frame = _as_rows(table, sought)
    if not (rows.size and wanted.size):
        return np.full(frame, 0 if len(rows) else len(rows))
    if rows.dtype.kind == "O" and is_symbolic(rows) and is_symbolic(wanted):
        rows, wanted = sortable(rows, wanted)
    if rows.dtype.kind != "O":
        tolerance = TOLERANCE * ("f" in rows.dtype.kind + wanted.dtype.kind)
        given = (each[:, 0] if each.shape[1] == 1 else each for each in (rows, wanted))
        return first_matches(next(given), next(given), tolerance).reshape(frame)
    found = (np.append(same_items(rows, each).all(1), True).argmax() for each in wanted)
    return np.fromiter(found, np.int64).reshape(frame)


@within_limits
def index_of(x: Value, y: Value) -> Value:
    """``x⍳y``: where each cell of y is among the items of x; their count, if it is not."""
    return normal(_positions(array_of(x), array_of(y)))


@within_limits
def member(x: Value, y: Value) -> Value:
    """``x∊y``: which cells of x are items of y."""
    table = np.atleast_1d(array_of(y))
    return normal(_positions(table, array_of(x)) < len(table))


def _keys(y: Value) -> Array:
    (keys,) = sortable(array_of(y))
    require(keys.ndim, "rank")
    return keys


def grade_up(y: Value) -> Value:
    """``⍋y``: the indices that sort the items into ascending order."""
    return ordering.grade_up(_keys(y), origin=0)


def grade_down(y: Value) -> Value:
    """``⍒y``: the indices that sort the items into descending order."""
    return ordering.grade_down(_keys(y), origin=0)


@within_limits
def bins(x: Value, y: Value) -> Value:
    """``x⍋y``: how many items of the ascending x each cell of y is greater than."""
    edges, cells, frame = _as_rows(*sortable(array_of(x), array_of(y)))
    if edges.shape[1] != 1:
        ranks = np.unique(np.concatenate((edges, cells)), axis=0, return_inverse=True)[1]
        edges, cells = np.split(ranks.reshape(-1, 1), [len(edges)])
    return normal(np.searchsorted(edges[:, 0], cells[:, 0]).reshape(frame))
