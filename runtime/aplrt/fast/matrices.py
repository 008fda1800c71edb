"""Inner products of matrices that need no pass over each pair of items."""

from __future__ import annotations

import numpy as np

from ..calling import Function
from ..operators.folds import truth_table
from ..scalar import comparison, logic
from ..scalar.arithmetic import add
from ..values import DEFAULT_TOLERANCE, Array
from .lookup import exact_codes, packed_rows

_ON_BITS = (
    *(logic.logical_and, logic.logical_or, comparison.equal, comparison.not_equal),
    *(comparison.less, comparison.less_equal, comparison.greater_equal, comparison.greater),
)


def _are_bits(array: Array) -> bool:
    kind = array.dtype.kind
    return kind == "b" or (kind == "i" and 0 <= np.bitwise_or.reduce(array, None) <= 1)


def _counts(pair: Function, rows: Array, columns: Array) -> Array:
    """A function of two bits is linear in each, so one matrix product gives its totals."""
    neither, right, left, both = map(int, truth_table(pair).flat)
    x, y = rows.astype(np.float32), columns.astype(np.float32)
    totals = x @ y.T
    if (neither, right, left, both) != (0, 0, 0, 1):
        totals *= both - left - right + neither
        totals += (left - neither) * x.sum(1, keepdims=True)
        totals += (right - neither) * y.sum(1) + neither * x.shape[1]
    return totals


def _same_cells(rows: Array, columns: Array) -> Array | None:
    """With each row and column as one integer."""
    kinds = rows.dtype.kind + columns.dtype.kind
    if not (kinds == "UU" or set(kinds) <= set("bi")):
        return None
    codes = [exact_codes(each, DEFAULT_TOLERANCE) for each in (rows, columns)]
    known = [each for each in codes if each is not None]
    if not (known[1:] and (packed := packed_rows(*known))):
        return None
    dtype = np.min_scalar_type(max(int(each.max()) for each in packed))
    return np.equal.outer(*(each.astype(dtype) for each in packed))


def inner(combine: Function, pair: Function, rows: Array, columns: Array) -> Array | None:
    """`columns` is the right argument, transposed."""
    if (combine, pair) == (logic.logical_and, comparison.equal):
        if (same := _same_cells(rows, columns)) is not None:
            return same
    if combine not in (add, logic.logical_or, logic.logical_and) or pair not in _ON_BITS:
        return None
    if (width := rows.shape[1]) >= 2**22 or not (_are_bits(rows) and _are_bits(columns)):
        return None
    totals = _counts(pair, rows, columns)
    if combine is add:
        return totals.astype(np.int64)
    return totals > 0 if combine is logic.logical_or else totals == width
